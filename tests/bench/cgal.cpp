// CGAL's optimizers as peers. Reads and writes a mesh in the format of peers.py.
//
//   bench_cgal lloyd|odt|part ITERATIONS <INPUT >OUTPUT
//
// Triangles are optimized as they come. For tetrahedra CGAL needs a mesh of its own, so it meshes
// the unit ball, with about as many cells as the input has. With `part` it meshes the input's
// boundary, keeping its creases, and runs ODT.
#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_mesh_face_base_2.h>
#include <CGAL/Delaunay_mesh_vertex_base_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Labeled_mesh_domain_3.h>
#include <CGAL/Mesh_complex_3_in_triangulation_3.h>
#include <CGAL/Mesh_criteria_3.h>
#include <CGAL/Mesh_triangulation_3.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Polygon_mesh_processing/repair_polygon_soup.h>
#include <CGAL/Polyhedral_mesh_domain_with_features_3.h>
#include <CGAL/lloyd_optimize_mesh_2.h>
#include <CGAL/make_mesh_3.h>

#include <array>
#include <cstdio>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
namespace named = CGAL::parameters;

struct Mesh {
  int32_t dimension = 0;
  std::vector<std::array<double, 3>> points;
  std::vector<int32_t> corners;
  std::map<const void *, int32_t> indices;

  int32_t cellCount() const { return static_cast<int32_t>(corners.size()) / (dimension + 1); }

  void addCorner(const void *vertex, const std::array<double, 3> &point) {
    const auto entry = indices.emplace(vertex, points.size());
    if (entry.second)
      points.push_back(point);
    corners.push_back(entry.first->second);
  }
};

template <class Item> std::vector<Item> read(std::size_t count) {
  std::vector<Item> items(count);
  if (std::fread(items.data(), sizeof(Item), count, stdin) != count)
    throw std::runtime_error("cannot read the mesh");
  return items;
}

template <class Item> void write(const std::vector<Item> &items) {
  std::fwrite(items.data(), sizeof(Item), items.size(), stdout);
}

Mesh optimizeTriangles(const Mesh &input, int iterations) {
  using Structure = CGAL::Triangulation_data_structure_2<CGAL::Delaunay_mesh_vertex_base_2<Kernel>,
                                                         CGAL::Delaunay_mesh_face_base_2<Kernel>>;
  using Triangulation = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Structure>;
  std::set<std::pair<std::size_t, std::size_t>> boundary;
  for (std::size_t i = 0; i < input.corners.size(); i++) {
    const std::size_t a = input.corners[i], b = input.corners[i % 3 == 2 ? i - 2 : i + 1];
    if (!boundary.erase({b, a}))
      boundary.emplace(a, b);
  }
  std::vector<Kernel::Point_2> points;
  for (const auto &point : input.points)
    points.emplace_back(point[0], point[1]);
  Triangulation triangulation;
  triangulation.insert_constraints(points.begin(), points.end(), boundary.begin(), boundary.end());

  // The middle of a cell marks the inside.
  const std::vector<Kernel::Point_2> seeds{
      CGAL::centroid(points[input.corners[0]], points[input.corners[1]], points[input.corners[2]])};
  CGAL::lloyd_optimize_mesh_2(triangulation, named::max_iteration_number = iterations,
                              named::convergence = 0, named::freeze_bound = 0,
                              named::seeds_begin = seeds.begin(), named::seeds_end = seeds.end(),
                              named::mark = true);
  Mesh output;
  output.dimension = 2;
  for (const auto face : triangulation.finite_face_handles())
    for (int k = 0; face->is_in_domain() && k < 3; k++)
      output.addCorner(&*face->vertex(k),
                       {face->vertex(k)->point().x(), face->vertex(k)->point().y(), 0});
  return output;
}

constexpr double cellsInCubedSize = 4.06; // measured on the ball

template <class Complex> Mesh cellsOf(const Complex &complex) {
  Mesh output;
  output.dimension = 3;
  for (auto cell = complex.cells_in_complex_begin(); cell != complex.cells_in_complex_end(); ++cell)
    for (int k = 0; k < 4; k++) {
      const auto &point = cell->vertex(k)->point();
      output.addCorner(&*cell->vertex(k), {point.x(), point.y(), point.z()});
    }
  return output;
}

double unitBall(const Kernel::Point_3 &point) {
  return CGAL::squared_distance(point, Kernel::Point_3(CGAL::ORIGIN)) - 1;
}

Mesh optimizeBall(const Mesh &input, bool odt, int iterations) {
  using Domain = CGAL::Labeled_mesh_domain_3<Kernel>;
  using Triangulation = CGAL::Mesh_triangulation_3<Domain>::type;
  using Complex = CGAL::Mesh_complex_3_in_triangulation_3<Triangulation>;
  const double size = std::cbrt(cellsInCubedSize * 4 * CGAL_PI / 3 / input.cellCount());
  const Domain domain =
      Domain::create_implicit_mesh_domain(unitBall, Kernel::Sphere_3(CGAL::ORIGIN, 2), 1e-6);
  const CGAL::Mesh_criteria_3<Triangulation> criteria(
      named::facet_angle = 30, named::facet_size = size, named::cell_radius_edge_ratio = 2,
      named::cell_size = size);
  auto complex =
      CGAL::make_mesh_3<Complex>(domain, criteria, named::no_perturb(), named::no_exude());
  if (odt)
    CGAL::odt_optimize_mesh_3(complex, domain, named::max_iteration_number = iterations,
                              named::convergence = 0, named::freeze_bound = 0);
  else
    CGAL::lloyd_optimize_mesh_3(complex, domain, named::max_iteration_number = iterations,
                                named::convergence = 0, named::freeze_bound = 0);
  return cellsOf(complex);
}

Mesh optimizePart(const Mesh &input, int iterations) {
  using Domain = CGAL::Polyhedral_mesh_domain_with_features_3<Kernel>;
  using Triangulation = CGAL::Mesh_triangulation_3<Domain>::type;
  using Complex = CGAL::Mesh_complex_3_in_triangulation_3<Triangulation, Domain::Corner_index,
                                                          Domain::Curve_index>;
  std::vector<Kernel::Point_3> points;
  for (const auto &point : input.points)
    points.emplace_back(point[0], point[1], point[2]);
  std::set<std::vector<std::size_t>> once;
  double volume = 0;
  for (auto v = input.corners.begin(); v != input.corners.end(); v += 4) {
    volume += std::abs(CGAL::volume(points[v[0]], points[v[1]], points[v[2]], points[v[3]]));
    for (int k = 0; k < 4; k++) {
      std::vector<std::size_t> facet(v, v + 4);
      facet.erase(facet.begin() + k);
      std::sort(facet.begin(), facet.end());
      if (!once.erase(facet))
        once.insert(facet);
    }
  }
  std::vector<std::vector<std::size_t>> facets(once.begin(), once.end());
  CGAL::Mesh_polyhedron_3<Kernel>::type surface;
  CGAL::Polygon_mesh_processing::remove_isolated_points_in_polygon_soup(points, facets);
  CGAL::Polygon_mesh_processing::orient_polygon_soup(points, facets);
  CGAL::Polygon_mesh_processing::polygon_soup_to_polygon_mesh(points, facets, surface);
  Domain domain(surface);
  domain.detect_features();
  const double size = std::cbrt(cellsInCubedSize * volume / input.cellCount());
  const CGAL::Mesh_criteria_3<Triangulation> criteria(
      named::edge_size = size, named::facet_angle = 25, named::facet_size = size,
      named::cell_radius_edge_ratio = 2, named::cell_size = size);
  auto complex =
      CGAL::make_mesh_3<Complex>(domain, criteria, named::no_perturb(), named::no_exude());
  CGAL::odt_optimize_mesh_3(complex, domain, named::max_iteration_number = iterations);
  return cellsOf(complex);
}

} // namespace

int main(int argc, char **argv) try {
  if (argc != 3)
    throw std::runtime_error("usage: bench_cgal lloyd|odt|part ITERATIONS <INPUT >OUTPUT");
  const auto header = read<int32_t>(3);
  Mesh input;
  input.dimension = header[0];
  input.points = read<std::array<double, 3>>(header[1]);
  input.corners = read<int32_t>(std::size_t(header[2]) * (header[0] + 1));

  const int iterations = std::stoi(argv[2]);
  const Mesh output = input.dimension == 2 ? optimizeTriangles(input, iterations)
                      : std::string(argv[1]) == "part"
                          ? optimizePart(input, iterations)
                          : optimizeBall(input, std::string(argv[1]) == "odt", iterations);
  write<int32_t>(
      {output.dimension, static_cast<int32_t>(output.points.size()), output.cellCount()});
  write(output.points);
  write(output.corners);
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
