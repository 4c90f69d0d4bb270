#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Returns the bytes that one rank may use: its share of its node's memory or of the job's limit,
  /// whichever is smaller, on the node where that is least. Collective on `world`.
  double memory_per_rank(const Communicator &world);

  double peak_memory_bytes();

  /// Returns how many more bytes the limits on address space and data allow, or infinity.
  double unmapped_bytes();

  /// Keeps BLAS to one thread, since the ranks use the cores, and lets malloc reuse large arrays.
  void configure_process();

  /// Hands freed memory back to the system.
  void release_free_memory();
  /// Does that ahead of an array that is too large to reuse the gaps in the heap.
  void make_room_for(std::size_t bytes);
} // namespace cloak
