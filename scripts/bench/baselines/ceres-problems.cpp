// ceres-problems FILE SOLVER ITERATIONS TARGET: Levenberg-Marquardt on a g2o or BAL file, with lienav's residuals and
// Ceres's automatic derivatives, on one thread. It stops at the cost TARGET, and prints its times as JSON.
#include <ceres/ceres.h>
#include <ceres/rotation.h>

#include <Eigen/Dense>
#include <array>
#include <chrono>
#include <fstream>
#include <map>
#include <string>
#include <vector>

template <int N>
using Square = Eigen::Matrix<double, N, N>;
template <typename T, int N>
using Column = Eigen::Matrix<T, N, 1>;

template <int N>
Square<N> readWhitening(std::istream& in) {
  Square<N> information;
  for (int i = 0; i < N; i++) {
    for (int j = i; j < N; j++) {
      in >> information(i, j);
      information(j, i) = information(i, j);
    }
  }
  return information.llt().matrixU();
}

struct PlanarEdge {
  std::array<double, 3> z;
  Square<3> whitening;

  template <typename T>
  bool operator()(const T* a, const T* b, T* residuals) const {
    const T c = cos(a[2]), s = sin(a[2]), dx = b[0] - a[0], dy = b[1] - a[1];
    const T x = c * dx + s * dy - z[0], y = c * dy - s * dx - z[1], yaw = b[2] - a[2] - z[2];
    const double zc = std::cos(z[2]), zs = std::sin(z[2]);
    const Column<T, 3> error(zc * x + zs * y, zc * y - zs * x, yaw - 2 * M_PI * floor(yaw / (2 * M_PI) + 0.5));
    Eigen::Map<Column<T, 3>>{residuals} = whitening * error;
    return true;
  }
};

struct SpatialEdge {
  Eigen::Vector3d translation;
  Eigen::Quaterniond undo;
  Square<6> whitening;

  template <typename T>
  bool operator()(const T* a, const T* b, T* residuals) const {
    const Eigen::Quaternion<T> back = Eigen::Quaternion<T>(a + 3).conjugate();
    const Eigen::Quaternion<T> turn = undo.cast<T>() * back * Eigen::Quaternion<T>(b + 3);
    Column<T, 6> error;
    error << undo.cast<T>() * (back * (Column<T, 3>(b) - Column<T, 3>(a)) - translation.cast<T>()),
        turn.vec() * (turn.w() < 0.0 ? -1.0 : 1.0);
    Eigen::Map<Column<T, 6>>{residuals} = whitening * error;
    return true;
  }
};

struct Observation {
  int camera, point;
  double x, y;

  template <typename T>
  bool operator()(const T* view, const T* place, T* residuals) const {
    T seen[3];
    ceres::AngleAxisRotatePoint(view, place, seen);
    const T depth = -(seen[2] + view[5]), u = (seen[0] + view[3]) / depth, v = (seen[1] + view[4]) / depth;
    const T r2 = u * u + v * v, gain = view[6] * (1.0 + r2 * (view[7] + r2 * view[8]));
    residuals[0] = gain * u - x;
    residuals[1] = gain * v - y;
    return true;
  }
};

struct StopAtCost : ceres::IterationCallback {
  double target;

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& step) override {
    return step.step_is_successful && step.cost <= target ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }
};

// The file is parsed first, and the clock starts when the problem is built.
struct Input {
  std::map<long, std::array<double, 7>> poses;
  std::vector<std::tuple<long, long, PlanarEdge>> planar;
  std::vector<std::tuple<long, long, SpatialEdge>> spatial;
  std::vector<Observation> observations;
  std::vector<double> cameras, points;

  void readG2o(std::istream& in) {
    long from, to;
    for (std::string tag; in >> tag >> from;) {
      std::array<double, 7> v{};
      const bool flat = tag.back() == '2', edge = tag[0] == 'E';
      if (edge) in >> to;
      for (int i = 0; i < (flat ? 3 : 7); i++) in >> v[i];
      if (!flat) Eigen::Map<Eigen::Vector4d>(&v[3]).normalize();
      if (!edge) poses[from] = v;
      else if (flat) planar.push_back({from, to, {{v[0], v[1], v[2]}, readWhitening<3>(in)}});
      else spatial.push_back({from, to, {Eigen::Vector3d(&v[0]), Eigen::Quaterniond(&v[3]).conjugate(), readWhitening<6>(in)}});
    }
  }

  void readBal(std::istream& in) {
    int cameraCount, pointCount, count;
    in >> cameraCount >> pointCount >> count;
    observations.resize(count);
    cameras.resize(9 * cameraCount);
    points.resize(3 * pointCount);
    for (auto& seen : observations) in >> seen.camera >> seen.point >> seen.x >> seen.y;
    for (double& value : cameras) in >> value;
    for (double& value : points) in >> value;
  }

  void build(ceres::Problem& problem) {
    using ceres::AutoDiffCostFunction;
    for (auto& [from, to, edge] : planar) {
      problem.AddResidualBlock(new AutoDiffCostFunction<PlanarEdge, 3, 3, 3>(new PlanarEdge(edge)), nullptr,
                               poses[from].data(), poses[to].data());
    }
    for (auto& [from, to, edge] : spatial) {
      problem.AddResidualBlock(new AutoDiffCostFunction<SpatialEdge, 6, 7, 7>(new SpatialEdge(edge)), nullptr,
                               poses[from].data(), poses[to].data());
    }
    if (!spatial.empty()) {
      auto* manifold = new ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>();
      for (auto& [id, pose] : poses) problem.SetManifold(pose.data(), manifold);
    }
    if (!poses.empty()) problem.SetParameterBlockConstant(poses.begin()->second.data());
    for (auto& seen : observations) {
      problem.AddResidualBlock(new AutoDiffCostFunction<Observation, 2, 9, 3>(new Observation(seen)), nullptr,
                               &cameras[9 * seen.camera], &points[3 * seen.point]);
    }
  }
};

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  std::ifstream in(argv[1]);
  Input input;
  if (std::isdigit(in.peek())) input.readBal(in);
  else input.readG2o(in);

  const auto began = std::chrono::steady_clock::now();
  ceres::Problem problem;
  input.build(problem);
  const std::string solver = argv[2];
  ceres::Solver::Options options;
  options.linear_solver_type = solver == "dense-schur"    ? ceres::DENSE_SCHUR
                               : solver == "sparse-schur" ? ceres::SPARSE_SCHUR
                                                          : ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type = solver == "eigen-sparse" ? ceres::EIGEN_SPARSE : ceres::SUITE_SPARSE;
  options.max_num_iterations = std::stoi(argv[3]);
  options.num_threads = 1;
  options.logging_type = ceres::SILENT;
  StopAtCost stop;
  stop.target = std::stod(argv[4]);
  options.callbacks.push_back(&stop);
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  const std::chrono::duration<double> total = std::chrono::steady_clock::now() - began;
  printf("{\"initialCost\": %.17g, \"finalCost\": %.17g, \"iterationSeconds\": %g, \"totalSeconds\": %g}\n",
         summary.initial_cost, summary.final_cost, summary.minimizer_time_in_seconds / summary.num_linear_solves,
         total.count());
}
