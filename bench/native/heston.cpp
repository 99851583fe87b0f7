// Times QuantLib's Heston barrier grid and its stochastic-local calibration from inside.
// Arguments: barrier STEPS SPOTS VARIANCES | leverage VARIANCE KAPPA THETA XI RHO RATE YIELD, then for each SVI slice EXPIRY A B RHO M SIGMA
// Prints: RESULT MILLISECONDS
#include <ql/exercise.hpp>
#include <ql/pricingengines/barrier/fdhestonbarrierengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/localvoltermstructure.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#if __has_include(<ql/models/equity/hestonslvfdmmodel.hpp>)
#include <ql/models/equity/hestonslvfdmmodel.hpp>
#else
#include <ql/experimental/models/hestonslvfdmmodel.hpp>
#endif

#include <iomanip>
#include <iostream>

#include "timing.hpp"

using namespace QuantLib;
using ext::make_shared;
using Numbers = std::vector<double>;

const Date today(2, January, 2023);
const double spot = 100;

ext::shared_ptr<HestonModel> heston(const Numbers& n) {
  const auto flat = [](Rate rate) {
    return Handle<YieldTermStructure>(make_shared<FlatForward>(today, rate, Actual365Fixed()));
  };
  const Handle<Quote> quote(make_shared<SimpleQuote>(spot));
  return make_shared<HestonModel>(make_shared<HestonProcess>(flat(n[5]), flat(n[6]), quote, n[0], n[1], n[2], n[3], n[4]));
}

// Case 2 of the Kaiserslautern benchmark.
double barrier(const Numbers& grid) {
  BarrierOption option(Barrier::UpOut, 120, 0, make_shared<PlainVanillaPayoff>(Option::Call, 100),
                       make_shared<EuropeanExercise>(today + 5 * 365));
  const auto model = heston({0.09, 2, 0.09, 1, -0.3, 0.05, 0});
  option.setPricingEngine(make_shared<FdHestonBarrierEngine>(model, grid[0], grid[1], grid[2]));
  return option.NPV();
}

// Dupire's volatility of SVI slices in closed form, so that QuantLib spends no time on differences of a surface.
class SviLocalVolatility : public LocalVolTermStructure {
 public:
  explicit SviLocalVolatility(Numbers numbers) : LocalVolTermStructure(today, Calendar(), Following, Actual365Fixed()), n(numbers) {}
  Date maxDate() const override { return Date::maxDate(); }
  Real minStrike() const override { return 0; }
  Real maxStrike() const override { return QL_MAX_REAL; }

 private:
  Numbers n;

  // Total variance, its two derivatives in k, and the expiry.
  Array smile(size_t at, double k) const {
    const double b = n[at + 2], rho = n[at + 3], x = k - n[at + 4], sigma = n[at + 5], root = std::hypot(x, sigma);
    return {n[at + 1] + b * (rho * x + root), b * (rho + x / root), b * sigma * sigma / std::pow(root, 3), n[at]};
  }

  Volatility localVolImpl(Time time, Real strike) const override {
    const double k = std::log(strike / spot) - (n[5] - n[6]) * time;
    size_t at = 7;
    while (at + 6 < n.size() && n[at] < time) at += 6;
    const Array early = at > 7 ? smile(at - 6, k) : Array(4, 0.0), gain = smile(at, k) - early;
    const Array w = early + gain * (std::max(time - early[3], 1e-10) / gain[3]);
    const double density = std::pow(1 - k * w[1] / (2 * w[0]), 2) - w[1] * w[1] * (1 / w[0] + 0.25) / 4 + w[2] / 2;
    return std::sqrt(gain[0] / gain[3] / density);
  }
};

// To one year on 201 spots by 101 variances, in about 200 steps. Gives the leverage at today's spot after 0.8 years.
double leverage(const Numbers& numbers) {
  const HestonSLVFokkerPlanckFdmParams grid = {
      201, 101, 400, 100, 3.0, 0, 2, 0.1, 1e-4, 10000, 1e-8, 1e-8, 0.0, 1.0, 1.0, 1.0, 1e-6,
      FdmHestonGreensFct::Gaussian, FdmSquareRootFwdOp::Plain, FdmSchemeDesc::ModifiedCraigSneyd()};
  const Handle<LocalVolTermStructure> local(ext::make_shared<SviLocalVolatility>(numbers));
  const HestonSLVFDMModel model(local, Handle<HestonModel>(heston(numbers)), today + 365, grid);
  return model.leverageFunction()->localVol(0.8, spot, true);
}

int main(int count, char** words) {
  Settings::instance().evaluationDate() = today;
  Numbers numbers;
  for (int word = 2; word < count; word++) numbers.push_back(std::stod(words[word]));
  double result = 0;
  const bool quick = std::string(words[1]) == "barrier";
  const double milliseconds = timeOf([&] { result = quick ? barrier(numbers) : leverage(numbers); }, quick ? 300 : 0);
  std::cout << std::setprecision(10) << result << " " << milliseconds << "\n";
}
