// A C interface to the log density and gradient of the Stan model in model.hpp.
#include "model.hpp"

#include <stan/io/json/json_data.hpp>

extern "C" stan_model* construct(const char* json) {
  std::istringstream text(json);
  stan::json::json_data data(text);
  return new stan_model(data);
}

extern "C" double log_density(const stan_model* model, const double* position, double* gradient) {
  static thread_local stan::math::ChainableStack tape;
  const Eigen::Map<const Eigen::VectorXd> z(position, model->num_params_r());
  double value;
  try {
    stan::math::gradient(
        [model](auto x) { return model->log_prob<true, true>(x); }, z, value, gradient,
        gradient + z.size());
  } catch (const std::exception&) {
    return -INFINITY;
  }
  return value;
}
