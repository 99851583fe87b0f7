// Prices with QuantLib and times it from inside. The spot is 95.
// Each line in:  BUDGET_MS CONTRACT ENGINE NUMBER...
// CONTRACT is a name, which ",STRIKE,DAYS,VOLATILITY,RATE,YIELD" may follow.
// Each line out: PRICE STANDARD_ERROR MILLISECONDS
#include <ql/exercise.hpp>
#include <ql/experimental/barrieroption/analyticdoublebarrierengine.hpp>
#include <ql/experimental/barrieroption/binomialdoublebarrierengine.hpp>
#include <ql/experimental/barrieroption/suowangdoublebarrierengine.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/barrier/binomialbarrierengine.hpp>
#include <ql/pricingengines/barrier/fdblackscholesbarrierengine.hpp>
#include <ql/pricingengines/barrier/mcbarrierengine.hpp>
#include <ql/pricingengines/vanilla/qdfpamericanengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/version.hpp>

#include <iostream>
#include <iterator>
#include <map>
#include <sstream>

#include "timing.hpp"

using namespace QuantLib;
using ext::make_shared;
using Engine = ext::shared_ptr<PricingEngine>;
using Process = ext::shared_ptr<GeneralizedBlackScholesProcess>;
using Numbers = std::vector<Size>;

const Date today(2, January, 2023);

struct Trade {
  std::string name;
  double strike = 100, days = 365, volatility = 0.25, rate = 0.1, yield = 0;
};

Trade tradeOf(std::string words) {
  std::replace(words.begin(), words.end(), ',', ' ');
  std::istringstream fields(words);
  Trade trade;
  fields >> trade.name;
  if (!fields.eof()) fields >> trade.strike >> trade.days >> trade.volatility >> trade.rate >> trade.yield;
  return trade;
}

Process market(const Trade& trade) {
  const Actual365Fixed days;
  const auto flat = [&](Rate rate) { return Handle<YieldTermStructure>(make_shared<FlatForward>(today, rate, days)); };
  const auto volatility = make_shared<BlackConstantVol>(today, NullCalendar(), trade.volatility, days);
  return make_shared<BlackScholesMertonProcess>(Handle<Quote>(make_shared<SimpleQuote>(95)), flat(trade.yield),
                                                flat(trade.rate), Handle<BlackVolTermStructure>(volatility));
}

ext::shared_ptr<Instrument> contract(const Trade& trade) {
  const std::string& name = trade.name;
  const Date expiry = today + static_cast<Date::serial_type>(trade.days);
  const auto call = make_shared<PlainVanillaPayoff>(Option::Call, trade.strike);
  const auto put = make_shared<PlainVanillaPayoff>(Option::Put, trade.strike);
  const auto european = make_shared<EuropeanExercise>(expiry);
  const auto american = make_shared<AmericanExercise>(today, expiry);
  const auto out = DoubleBarrier::KnockOut;
  if (name == "american-double") return make_shared<DoubleBarrierOption>(out, 90, 140, 0, call, american);
  if (name == "european-double") return make_shared<DoubleBarrierOption>(out, 90, 140, 0, call, european);
  if (name == "american-up") return make_shared<BarrierOption>(Barrier::UpOut, 110, 0, put, american);
  if (name == "european-down") return make_shared<BarrierOption>(Barrier::DownOut, 90, 0, call, european);
  if (name == "american-put") return make_shared<VanillaOption>(put, american);
  if (name == "american-call") return make_shared<VanillaOption>(call, american);
  throw std::invalid_argument("no contract " + name);
}

// The numbers are the steps, and 1 for Derman and Kani's correction. A single barrier's CRR tree moves its steps to
// Boyle and Lau's count.
template <class Tree>
Engine tree(const Process& process, const Numbers& n, bool twoBarriers) {
  const Size steps = n.at(0);
  using CorrectedDouble = BinomialDoubleBarrierEngine<Tree, DiscretizedDermanKaniDoubleBarrierOption>;
  if (twoBarriers && n.at(1)) return make_shared<CorrectedDouble>(process, steps);
  if (twoBarriers) return make_shared<BinomialDoubleBarrierEngine<Tree>>(process, steps);
  if (n.at(1)) return make_shared<BinomialBarrierEngine<Tree, DiscretizedDermanKaniBarrierOption>>(process, steps);
  return make_shared<BinomialBarrierEngine<Tree, DiscretizedBarrierOption>>(process, steps);
}

// The numbers are the paths, the steps, and 1 for antithetic pairs, each of which counts as two paths.
Engine monteCarlo(const Process& process, const Numbers& n) {
  return MakeMCBarrierEngine<PseudoRandom>(process)
      .withSamples(n.at(2) ? n.at(0) / 2 : n.at(0))
      .withSteps(n.at(1))
      .withAntitheticVariate(n.at(2))
      .withSeed(1);
}

Engine engine(const std::string& name, const Numbers& n, const Process& process, bool twoBarriers) {
  const std::map<std::string, FdmSchemeDesc> schemes = {{"Douglas", FdmSchemeDesc::Douglas()},
                                                        {"TrBDF2", FdmSchemeDesc::TrBDF2()},
                                                        {"Hundsdorfer", FdmSchemeDesc::Hundsdorfer()},
                                                        {"ModifiedCraigSneyd", FdmSchemeDesc::ModifiedCraigSneyd()}};
  // The numbers are the time steps, the nodes and the damping steps.
  if (schemes.count(name))
    return make_shared<FdBlackScholesBarrierEngine>(process, n.at(0), n.at(1), n.at(2), schemes.at(name));
  if (name == "CRR") return tree<CoxRossRubinstein>(process, n, twoBarriers);
  if (name == "Trigeorgis") return tree<Trigeorgis>(process, n, twoBarriers);
  if (name == "Jarrow-Rudd") return tree<JarrowRudd>(process, n, twoBarriers);
  if (name == "EQP") return tree<AdditiveEQPBinomialTree>(process, n, twoBarriers);
  if (name == "Tian") return tree<Tian>(process, n, twoBarriers);
  if (name == "Joshi") return tree<Joshi4>(process, n, twoBarriers);
  if (name == "Leisen-Reimer") return tree<LeisenReimer>(process, n, twoBarriers);
  if (name == "monte-carlo") return monteCarlo(process, n);
  if (name == "Ikeda-Kunitomo") return make_shared<AnalyticDoubleBarrierEngine>(process, n.at(0));
  if (name == "Suo-Wang") return make_shared<SuoWangDoubleBarrierEngine>(process, n.at(0));
  if (name == "QdFp-fast") return make_shared<QdFpAmericanEngine>(process, QdFpAmericanEngine::fastScheme());
  if (name == "QdFp-accurate") return make_shared<QdFpAmericanEngine>(process, QdFpAmericanEngine::accurateScheme());
  if (name == "QdFp") {
    const auto scheme = make_shared<QdFpLegendreScheme>(n.at(0), n.at(1), n.at(2), n.at(3));
    return make_shared<QdFpAmericanEngine>(process, scheme);
  }
  throw std::invalid_argument("no engine " + name);
}

void answer(std::istringstream line) {
  double budget;
  std::string contractName, engineName;
  line >> budget >> contractName >> engineName;
  const Numbers numbers{std::istream_iterator<Size>(line), {}};
  const Trade trade = tradeOf(contractName);
  const auto option = contract(trade);
  const bool twoBarriers = ext::dynamic_pointer_cast<DoubleBarrierOption>(option) != nullptr;
  option->setPricingEngine(engine(engineName, numbers, market(trade), twoBarriers));
  // An instrument keeps its last result; recalculate() makes the engine run again.
  const double milliseconds = timeOf([&] { option->recalculate(); }, budget);
  const double standardError = engineName == "monte-carlo" ? option->errorEstimate() : 0;
  std::cout << option->NPV() << ' ' << standardError << ' ' << milliseconds << '\n';
}

int main() {
  Settings::instance().evaluationDate() = today;
  std::cout.precision(17);
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "version") std::cout << QL_VERSION << '\n';
    else answer(std::istringstream(line));
  }
}
