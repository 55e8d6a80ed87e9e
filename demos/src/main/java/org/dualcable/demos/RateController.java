package org.dualcable.demos;

import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The plasticity that the meta-learning demo trains. It carries the sodium, potassium and input
 * currents of a {@link HomeostaticCell}, each times a factor, and integrates the loss.
 *
 * <pre>
 * eps = (target - f) / target    factor = exp(clamp(kp ∫ eps dt[s] + kd eps, ±2))
 * </pre>
 */
final class RateController extends Mechanism {
  /** In Hz. */
  static final double TARGET = 5;

  private final List<Parameter> kp = coefficients("kp_");
  private final List<Parameter> kd = coefficients("kd_");
  private final Link activation = link("m", "hh.m");
  private final Link inactivation = link("h", "hh.h");
  private final Link potassium = link("n", "hh.n");
  private final Link noise = link("x", "ou.x");
  private final Link rate = link("f", "firing_rate.f");
  private final State shortfall = state("shortfall");
  private final State squares = state("squares");

  private List<Parameter> coefficients(String prefix) {
    return HomeostaticCell.FACTORS.stream()
        .map(factor -> parameter(prefix + factor, 0, Unit.NONE))
        .toList();
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T eps = m.get(rate).subFrom(TARGET).div(TARGET);
    m.derivative(shortfall, eps.div(1000));
    m.derivative(squares, m.get(rate).sub(TARGET).pow(2));
    T sodiumOpen = m.get(activation).pow(3).mul(m.get(inactivation));
    m.ohmic(Ion.NA, factor(m, 0, eps).mul(0.12).mul(sodiumOpen));
    m.ohmic(Ion.K, factor(m, 1, eps).mul(0.036).mul(m.get(potassium).pow(4)));
    double density = HomeostaticCell.NOISE / HomeostaticCell.PER_AREA / 1000;
    m.current(factor(m, 2, eps).mul(-density).mul(m.get(noise).pow(4)));
  }

  private <T extends Real<T>> T factor(Membrane<T> m, int which, T eps) {
    T exponent = m.get(kp.get(which)).mul(m.get(shortfall)).add(m.get(kd.get(which)).mul(eps));
    return exponent.max(-2).min(2).exp();
  }
}
