package org.dualcable.benchmarks.accuracy;

import static org.dualcable.solver.Quantity.named;

import java.util.Map;
import java.util.TreeMap;
import org.dualcable.solver.Setup;

/** The Hodgkin-Huxley membrane at 6.3 °C. */
final class SquidChannels implements MembraneEquations {
  private static final double ENA = 50;
  private static final double EK = -77;
  private static final double EL = -54.3;
  private static final double GK = 0.036;
  private static final double GL = 0.0003;
  private static final double GNA = 0.12;

  @Override
  public Map<String, Double> parameters() {
    return new TreeMap<>(Map.of("el", EL, "gk", GK, "gl", GL, "gna", GNA));
  }

  @Override
  public String[] gates() {
    return new String[] {"hh.m", "hh.h", "hh.n"};
  }

  @Override
  public Current current(double v, double[] gates) {
    double m = gates[0];
    double h = gates[1];
    double n = gates[2];
    double sodium = m * m * m * h;
    double potassium = n * n * n * n;
    return new Current(
        GNA * sodium * (v - ENA) + GK * potassium * (v - EK) + GL * (v - EL),
        GNA * sodium + GK * potassium + GL,
        new double[] {
          3 * GNA * m * m * h * (v - ENA),
          GNA * m * m * m * (v - ENA),
          4 * GK * n * n * n * (v - EK)
        },
        new double[] {-GL, potassium * (v - EK), v - EL, sodium * (v - ENA)});
  }

  @Override
  public Rates[] rates(double v) {
    double xm = -(v + 40) / 10;
    double xn = -(v + 55) / 10;
    double betaM = 4 * Math.exp(-(v + 65) / 18);
    double alphaH = 0.07 * Math.exp(-(v + 65) / 20);
    double betaH = 1 / (1 + Math.exp(-(v + 35) / 10));
    double betaN = 0.125 * Math.exp(-(v + 65) / 80);
    return new Rates[] {
      new Rates(ratio(xm), -ratioSlope(xm) / 10, betaM, -betaM / 18),
      new Rates(alphaH, -alphaH / 20, betaH, betaH * (1 - betaH) / 10),
      new Rates(0.1 * ratio(xn), -0.01 * ratioSlope(xn), betaN, -betaN / 80)
    };
  }

  @Override
  public Setup counterpart() {
    return Setup.of("hh")
        .with("gnabar", named("gna"))
        .with("gkbar", named("gk"))
        .with("gl", named("gl"))
        .with("el", named("el"));
  }

  private static double ratio(double x) {
    return x == 0 ? 1 : x / Math.expm1(x);
  }

  private static double ratioSlope(double x) {
    if (Math.abs(x) < 1e-2) {
      return -0.5 + x / 6 - x * x * x / 180; // The quotient below cancels here.
    }
    double grown = Math.expm1(x);
    return (grown - x * (grown + 1)) / (grown * grown);
  }
}
