// The extension module cloak._core. It only converts between NumPy and cloak::Problem; the class
// that users see, with its checks and its documentation, is in cloak/problem.py.
#include <cloak/problem.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace
{
  namespace py = pybind11;
  using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
  using cloak::Problem;

  std::vector<double> to_list(const Array &array)
  {
    return {array.data(), array.data() + array.size()};
  }

  Array to_array(const std::vector<double> &list)
  {
    return Array(static_cast<py::ssize_t>(list.size()), list.data());
  }

  Array to_array(const Problem::Table &table)
  {
    return Array({table.rows, table.columns}, table.entries.data());
  }

  void raise_as(const char *name, const std::exception &error)
  {
    // After Ctrl-C the interpreter has its own exception already.
    if (PyErr_Occurred() != nullptr)
      return;
    // A message may quote a file that is not in UTF-8.
    const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
    PyErr_SetObject(py::module_::import("cloak.errors").attr(name).ptr(), message.ptr());
  }

  void translate(std::exception_ptr thrown) // NOLINT(performance-unnecessary-value-param)
  {
    try
    {
      if (thrown)
        std::rethrow_exception(thrown);
    }
    catch (const cloak::InputError &error)
    {
      raise_as("InputError", error);
    }
    catch (const cloak::RunError &error)
    {
      raise_as("RunError", error);
    }
  }

  std::unique_ptr<Problem> make_problem(const std::string &file,
                                        const std::vector<std::string> &settings)
  {
    Problem::Options options;
    // Under mpirun each process then has a problem of its own.
    options.communicator = MPI_COMM_SELF;
    options.is_interrupted = [] { return PyErr_CheckSignals() != 0; };
    return std::make_unique<Problem>(file, settings, options);
  }
} // namespace

// Every call keeps the interpreter's lock, since only one thread at a time may use the library.
PYBIND11_MODULE(_core, module)
{
  py::register_local_exception_translator(translate);
  py::class_<Problem>(module, "Problem")
    .def(py::init(&make_problem))
    .def("design", [](Problem &problem) { return to_array(problem.design()); })
    .def("centres", &Problem::cell_centres)
    .def("measures", [](Problem &problem) { return to_array(problem.cell_measures()); })
    .def("bounds", &Problem::bounds)
    .def("mesh_dimension", &Problem::mesh_dimension)
    .def("objective",
         [](Problem &problem, const Array &variables)
         {
           const Problem::Evaluation result = problem.gradient_on_basis(to_list(variables));
           return std::pair(result.objective, to_array(result.gradient));
         })
    .def("update_basis",
         [](Problem &problem, const Array &variables) { problem.evaluate(to_list(variables)); })
    .def("sample_noise", [](Problem &problem, const int n, const std::uint32_t seed)
         { return to_array(problem.sample_noise(n, seed)); })
    .def("scattered_energy",
         [](Problem &problem, const Array &variables, const Array &noise)
         {
           return to_array(problem.scattered_energy(
             to_list(variables),
             {static_cast<int>(noise.shape(0)), static_cast<int>(noise.shape(1)), to_list(noise)}));
         })
    .def("eigenpairs",
         [](Problem &problem, const Array &variables, const int wave)
         {
           const auto [values, vectors] = problem.eigenpairs(to_list(variables), wave);
           return std::pair(to_array(values), to_array(vectors));
         });
}
