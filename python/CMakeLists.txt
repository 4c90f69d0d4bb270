# Assembles the whole Python package in the build folder: its sources, the extension module, the
# program and the examples.

# Debian's Python packages belong to its own interpreter, which need not be first on the path.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/cloak)
pybind11_add_module(_core MODULE NO_EXTRAS core.cc)
target_link_libraries(_core PRIVATE cloak_library)
target_compile_options(_core PRIVATE ${warnings})
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})

file(GLOB modules CONFIGURE_DEPENDS cloak/*.py cloak/*.pyi cloak/py.typed)
set(copy_examples)
foreach(folder parameters meshes materials)
  list(APPEND copy_examples COMMAND ${CMAKE_COMMAND} -E copy_directory
    ${PROJECT_SOURCE_DIR}/${folder} ${package}/share/${folder})
endforeach()
add_custom_target(cloak_python ALL
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/bin
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${modules} ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:cloak> ${package}/bin
  ${copy_examples}
  COMMENT "Assembling the Python package" VERBATIM)
add_dependencies(cloak_python _core cloak)

# The installed package links to the installed program and examples, in place of copies.
include(GNUInstallDirs)
set(installed lib/python3/dist-packages/cloak)
set(links ${CMAKE_CURRENT_BINARY_DIR}/links)
file(MAKE_DIRECTORY ${links})
file(CREATE_LINK ../../../../${CMAKE_INSTALL_BINDIR} ${links}/bin SYMBOLIC)
file(CREATE_LINK ../../../../${CMAKE_INSTALL_DATADIR}/cloak ${links}/share SYMBOLIC)
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core LIBRARY DESTINATION ${installed})
install(FILES ${modules} ${links}/bin ${links}/share DESTINATION ${installed})
