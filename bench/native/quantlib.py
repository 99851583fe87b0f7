"""The lines of quantlib.cpp, for the trees and simulation that Debian compiled into QuantLib's Python module."""
import statistics
import sys
import time
import timeit

import QuantLib as ql

today = ql.Date(2, 1, 2023)
ql.Settings.instance().evaluationDate = today
days = ql.Actual365Fixed()
process = ql.BlackScholesProcess(
    ql.QuoteHandle(ql.SimpleQuote(95)),
    ql.YieldTermStructureHandle(ql.FlatForward(today, 0.1, days)),
    ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.25, days)),
)
call, put = (ql.PlainVanillaPayoff(side, 100) for side in (ql.Option.Call, ql.Option.Put))
american = ql.AmericanExercise(today, today + 365)
contracts = {
    "american-double": ql.DoubleBarrierOption(ql.DoubleBarrier.KnockOut, 90, 140, 0, call, american),
    "american-up": ql.BarrierOption(ql.Barrier.UpOut, 110, 0, put, american),
    "european-down": ql.BarrierOption(ql.Barrier.DownOut, 90, 0, call, ql.EuropeanExercise(today + 365)),
}
# The module's trees always have Derman and Kani's correction.
engines = {
    ("american-double", "CRR"): lambda n: ql.BinomialCRRDoubleBarrierEngine(process, n[0]),
    ("american-up", "CRR"): lambda n: ql.BinomialCRRBarrierEngine(process, n[0]),
    ("european-down", "monte-carlo"): lambda n: ql.MCPRBarrierEngine(process, timeSteps=n[1], requiredSamples=n[0], seed=1),
}

for line in sys.stdin:
    _, contract, engine, *numbers = line.split()
    option = contracts[contract]
    option.setPricingEngine(engines[contract, engine]([int(number) for number in numbers]))
    # The wrapper's microsecond is lost in calls this long.
    seconds = statistics.median(timeit.repeat(option.recalculate, timer=time.process_time, number=1, repeat=3))
    print(option.NPV(), option.errorEstimate() if engine == "monte-carlo" else 0, 1000 * seconds)
