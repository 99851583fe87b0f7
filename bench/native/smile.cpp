// QuantLib's Andreasen-Huge fit of a surface without rates, and a down-and-out put on it. It reads
// "budget spot strike barrier" and then lines of "expiry strike volatility". For each of four settings it prints the
// fit's ms and worst error. Then it prints the ms and price of the one-year put on a 1600 × 1600 grid, twice: QuantLib
// keeps the local volatility of each time step, so the same contract again is faster than a new one.
#include <iostream>
#include <ql/exercise.hpp>
#include <ql/instruments/barrieroption.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/barrier/fdblackscholesbarrierengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/andreasenhugelocalvoladapter.hpp>
#include <ql/termstructures/volatility/equityfx/andreasenhugevolatilityadapter.hpp>
#include <ql/termstructures/volatility/equityfx/andreasenhugevolatilityinterpl.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include "timing.hpp"

using namespace QuantLib;
using Fit = AndreasenHugeVolatilityInterpl;

int main() {
  const Date today(1, March, 2010);
  Settings::instance().evaluationDate() = today;
  const auto expiring = [&](double years) { return ext::make_shared<EuropeanExercise>(today + std::lround(365 * years)); };
  double budget, spot, strike, barrier;
  std::cin >> budget >> spot >> strike >> barrier;
  Fit::CalibrationSet quotes;
  for (double expiry, quoted, volatility; std::cin >> expiry >> quoted >> volatility;) {
    const auto payoff = ext::make_shared<PlainVanillaPayoff>(quoted < spot ? Option::Put : Option::Call, quoted);
    quotes.emplace_back(ext::make_shared<VanillaOption>(payoff, expiring(expiry)), ext::make_shared<SimpleQuote>(volatility));
  }
  const Handle<Quote> level(ext::make_shared<SimpleQuote>(spot));
  const Handle<YieldTermStructure> flat(ext::make_shared<FlatForward>(today, 0.0, Actual365Fixed()));

  std::cout.precision(12);
  ext::shared_ptr<Fit> fit;
  for (const auto& setting : {std::pair(Fit::PiecewiseConstant, Fit::CallPut), std::pair(Fit::PiecewiseConstant, Fit::Call),
                              std::pair(Fit::Linear, Fit::Call), std::pair(Fit::CubicSpline, Fit::Call)}) {
    double worst = 0;
    const auto calibrate = [&] {
      fit = ext::make_shared<Fit>(quotes, level, flat, flat, setting.first, setting.second);
      worst = ext::get<1>(fit->calibrationError());
    };
    std::cout << timeOf(calibrate, budget) << ' ' << worst << '\n';
  }

  const auto process = ext::make_shared<GeneralizedBlackScholesProcess>(
      level, flat, flat, Handle<BlackVolTermStructure>(ext::make_shared<AndreasenHugeVolatilityAdapter>(fit)),
      Handle<LocalVolTermStructure>(ext::make_shared<AndreasenHugeLocalVolAdapter>(fit)));
  double price = 0;
  const auto solve = [&] {
    BarrierOption put(Barrier::DownOut, barrier, 0, ext::make_shared<PlainVanillaPayoff>(Option::Put, strike), expiring(1));
    put.setPricingEngine(ext::make_shared<FdBlackScholesBarrierEngine>(process, 1600, 1600, 0, FdmSchemeDesc::Douglas(), true));
    price = put.NPV();
  };
  for (const double allowed : {0.0, budget}) {
    const double ms = timeOf(solve, allowed);
    std::cout << ms << ' ' << price << '\n';
  }
}
