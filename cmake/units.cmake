# Most of a small file's compile time goes on Eigen's and the standard headers, so the files of a
# folder share one unit. The files named below stay apart, because each includes a heavy library
# that the rest of its folder does not need.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CLOAK_BY_FOLDER} UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  get_target_property(files ${target} SOURCES)
  list(FILTER files INCLUDE REGEX "\\.cc$")
  list(FILTER files EXCLUDE REGEX
    "/(discretization|gmres|spatial_index)\\.cc$")
  foreach(file ${files})
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()
