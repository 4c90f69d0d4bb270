// Only the meshers include this.
#pragma once

#include <gmsh.h>

#include <stdexcept>
#include <string>

namespace cloak::meshing
{
  /// Starts the Gmsh library without output, and ends it.
  class GmshSession
  {
  public:
    GmshSession()
    {
      // Without its configuration files, Gmsh runs no script.
      gmsh::initialize(0, nullptr, false);
      gmsh::option::setNumber("General.Terminal", 0);
      gmsh::option::setNumber("General.NumThreads", 1);
      // An exception could not leave Gmsh's parallel loops.
      gmsh::option::setNumber("General.AbortOnError", 1);
    }

    ~GmshSession()
    {
      // A Gmsh that was built with MPI or SLEPc may finalize them, and so end our own MPI.
      std::string features;
      gmsh::option::getString("General.BuildOptions", features);
      if (features.find("MPI") == std::string::npos && features.find("SLEPc") == std::string::npos)
        gmsh::finalize();
      else
      {
        gmsh::model::mesh::removeSizeCallback();
        gmsh::clear();
      }
    }
    GmshSession(const GmshSession &) = delete;
    GmshSession &operator=(const GmshSession &) = delete;

    /// Meshes the model up to that dimension, and throws Gmsh's error if there is one.
    static void generate(const int dimension)
    {
      gmsh::model::mesh::generate(dimension);
      std::string error;
      gmsh::logger::getLastError(error);
      if (!error.empty())
        throw std::runtime_error(error);
    }
  };
} // namespace cloak::meshing
