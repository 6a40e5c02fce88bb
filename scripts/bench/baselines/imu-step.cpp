// The prediction of an invariant EKF as C++ libraries write it: fixed-size Eigen, with the 15 x 15 transition and the
// adjoint-mapped noise multiplied out in full. The error is right-invariant: attitude, velocity, position, biases.
// Usage: imu-step STEPS. Prints the time of a step, and the covariance after CHECK_STEPS.
#include <Eigen/Dense>
#include <chrono>
#include <cstdio>
#include <cstdlib>

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Matrix15 = Eigen::Matrix<double, 15, 15>;

// These must equal the values in ../steps/imu.mjs.
constexpr double DT = 0.005;
constexpr int CHECK_STEPS = 1000;
constexpr double DENSITIES[] = {1e-3, 2e-2, 0, 1e-5, 1e-3};
constexpr double SIGMAS[] = {0.1, 0.1, 0.1, 0.005, 0.2};

static Matrix3d skew(const Vector3d& v) {
  return (Matrix3d() << 0, -v.z(), v.y(), v.z(), 0, -v.x(), -v.y(), v.x(), 0).finished();
}

struct Filter {
  Matrix3d R = Matrix3d::Identity();
  Vector3d v = Vector3d::Zero(), p = Vector3d::Zero(), g{0, 0, -9.80665};
  Matrix15 P = Matrix15::Zero(), Q = Matrix15::Zero();

  Filter() {
    for (int i = 0; i < 15; i++) {
      P(i, i) = SIGMAS[i / 3] * SIGMAS[i / 3];
      Q(i, i) = DENSITIES[i / 3] * DENSITIES[i / 3];
    }
  }

  void predict(const Vector3d& gyro, const Vector3d& accel) {
    const Matrix3d I = Matrix3d::Identity(), W = skew(gyro * DT), W2 = W * W;
    const double angle = gyro.norm() * DT, angle2 = angle * angle;
    const double c1 = std::sin(angle) / angle, c2 = (1 - std::cos(angle)) / angle2;
    const double c3 = (1 - c1) / angle2, c4 = (0.5 - c2) / angle2;

    // The adjoint halfway through the step, which makes the biases' columns right to second order.
    const Matrix3d turn = R * (I + c2 * W + c3 * W2);
    const Vector3d gain = turn * accel + g;
    Matrix15 adjoint = Matrix15::Identity();
    adjoint.block<3, 3>(0, 0) = adjoint.block<3, 3>(3, 3) = adjoint.block<3, 3>(6, 6) = turn;
    adjoint.block<3, 3>(3, 0) = skew(v + 0.5 * DT * gain) * turn;
    adjoint.block<3, 3>(6, 0) = skew(p + 0.5 * DT * v) * turn;
    // Carried over the second half of the step.
    adjoint.block<3, 6>(6, 0) += 0.5 * DT * adjoint.block<3, 6>(3, 0);
    adjoint.block<3, 3>(3, 0) += 0.5 * DT * skew(g) * turn;

    Matrix15 F = Matrix15::Identity();
    F.block<3, 3>(3, 0) = skew(g) * DT;
    F.block<3, 3>(6, 0) = skew(g) * (0.5 * DT * DT);
    F.block<3, 3>(6, 3) = I * DT;
    F.block<9, 6>(0, 9) = -DT * adjoint.block<9, 6>(0, 0);
    P = F * P * F.transpose() + adjoint * Q * adjoint.transpose() * DT;

    p += v * DT + (R * (0.5 * I + c3 * W + c4 * W2) * accel + 0.5 * g) * (DT * DT);
    v += gain * DT;
    R = R * (I + c1 * W + c2 * W2);
  }
};

static Filter play(int steps) {
  Filter filter;
  for (int k = 0; k < steps; k++) {
    const double s = (k % 100) * 0.01;
    filter.predict({0.3 - 0.2 * s, 0.1 * s, 0.5}, {s, 0.5 - s, 9.8});
  }
  return filter;
}

int main(int, char** argv) {
  const int steps = std::atoi(argv[1]);
  const Filter checked = play(CHECK_STEPS);
  const auto began = std::chrono::steady_clock::now();
  const Filter timed = play(steps);
  const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - began;
  std::printf("{\"ns\": %g, \"trace\": %g, \"covariance\": [", elapsed.count() / steps, timed.P.trace());
  for (int i = 0; i < 225; i++) std::printf("%s%.17g", i ? "," : "", checked.P(i / 15, i % 15));
  std::printf("]}\n");
}
