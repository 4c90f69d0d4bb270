#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// The bytes that one rank may use: its share of its node's memory or of the job's limit,
  /// whichever is smaller, on the node where that is least.
  double memory_per_rank(const Communicator &world);

  double peak_memory_bytes();

  /// What a limit on the address space or the data leaves, beside what is mapped already.
  double unmapped_bytes();

  /// Keeps BLAS to one thread, since ranks are how we use the cores, and lets the allocator reuse
  /// blocks.
  void configure_process();

  /// Hands freed memory back to the system.
  void release_free_memory();
} // namespace cloak
