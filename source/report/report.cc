#include <cloak/report/report.h>
namespace cloak {
std::vector<Section> draw_figures(const Results &, const Pictures &, const Parameters &) { return {}; }
void write_report(const std::filesystem::path &, const Results &, const Parameters &, const std::vector<Section> &) {}
}
