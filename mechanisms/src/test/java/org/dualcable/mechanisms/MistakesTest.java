package org.dualcable.mechanisms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The mistakes that people make in a mechanism, each beside the correct forms that look like it.
 */
class MistakesTest {
  /** A potassium channel, written in the named way. */
  static final class Channel extends Mechanism {
    private final String way;
    final Parameter gbar;
    final Parameter tau;
    final Parameter half;
    final State n = state("n");
    private int calls;
    private double lastVoltage;
    private Object kept;

    Channel(String way, String... units) {
      this.way = way;
      gbar = parameter("gbar", 0.01, units.length > 0 ? new Unit(units[0]) : Unit.S_PER_CM2);
      tau = parameter("tau", 5, units.length > 0 ? new Unit(units[1]) : Unit.MS);
      half = parameter("half", -40, units.length > 0 ? new Unit(units[2]) : Unit.MV);
    }

    @Override
    @SuppressWarnings("unchecked") // One of the mistakes.
    public <T extends Real<T>> void define(Membrane<T> m) {
      T v = m.voltage();
      T steady = v.sub(m.get(half)).div(9).sigmoid();
      T time = m.get(tau);
      T g = m.get(gbar).mul(m.get(n).pow(4));
      switch (way) {
        case "negative tau" -> time = time.sub(v.div(4));
        case "doubled" -> steady = steady.mul(2);
        case "overshoot" -> steady = steady.mul(1.01);
        case "started at 2" -> m.initial(n, m.constant(2));
        case "synaptic" -> m.onSpike(n, m.weight());
        case "counts" -> time = time.add(calls++);
        case "counts idly" -> calls++;
        case "draws" -> g = g.mul(new Random().nextDouble());
        case "casts" -> time = time.add(((Plain) v).value() * 0.01);
        case "peeks" -> time = time.add(v instanceof Dual dual ? dual.value() * 0.01 : 0);
        case "parses" -> time = time.add(0.01 * Double.parseDouble(v.toString()));
        case "remembers" -> {
          time = time.add(lastVoltage * 0.01);
          lastVoltage = v instanceof Plain plain ? plain.value() : lastVoltage;
        }
        case "caches" -> {
          kept = kept == null ? steady : kept;
          steady = (T) kept;
        }
        case "converted" -> g = g.mul(1e-3);
        case "halved" -> g = g.mul(0.5);
        case "filter" -> {
          steady = v.sub(m.get(half));
          g = m.get(gbar).mul(m.get(n).div(9).sigmoid());
        }
        case "conductance" -> {
          steady = steady.mul(m.get(gbar)).mul(500);
          g = m.get(n);
        }
        case "unused" -> time = m.constant(5);
        default -> {}
      }
      switch (way) {
        case "no equation" -> {}
        case "only a start" -> m.initial(n, steady);
        case "negative rate" -> m.gate(n, steady.div(time), v.div(-100));
        case "next" -> m.next(n, m.get(n).add(steady.sub(m.get(n)).mul(m.dt()).div(time)));
        case "backwards" -> m.derivative(n, m.get(n).sub(steady).div(time));
        default -> m.relax(n, steady, time);
      }
      if (way.equals("ghk")) {
        m.ghk(Ion.K, g);
      } else if (!way.equals("no current")) {
        m.ohmic(Ion.K, g);
      }
    }
  }

  static final class Scheme extends Mechanism {
    final State closed = state("closed");
    final State open = state("open");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.transition(closed, open, m.constant(1), m.voltage().subFrom(30));
      m.ohmic(Ion.NA, m.get(open));
    }
  }

  static final class Pool extends Mechanism {
    final State calcium;

    Pool(boolean shared) {
      calcium = shared ? insideConcentration(Ion.CA) : state("c");
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      if (calcium.ion().isPresent()) {
        m.initial(calcium, m.constant(0));
      }
      m.derivative(calcium, m.totalCurrent(Ion.CA).mul(-0.5).sub(m.get(calcium).div(80)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "no equation, state n has no equation",
    "only a start, state n has no equation",
    "negative rate, at 1.0 mV: the closing rate of n is negative",
    "negative tau, at 21.0 mV: the time constant of n is negative",
    "backwards, at -120.0 mV: the time constant of n is negative",
    "doubled, at -39.0 mV: the steady state of the gate n is 1.0555",
    "started at 2, the initial value of the gate n is 2.0",
    "synaptic, onSpike sets n",
    "counts, keeps state",
    "remembers, keeps state",
    "draws, draws numbers",
    "casts, casts its T",
    "parses, casts its T",
    "peeks, inspects its T",
    "caches, keeps one in a field",
    "scheme, at 31.0 mV: the rate from open to closed is negative"
  })
  void aMistakeFails(String way, String message) {
    Mechanism mechanism = way.equals("scheme") ? new Scheme() : new Channel(way);
    assertThatThrownBy(() -> MechanismCheck.verify(mechanism))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "no current, S/cm2, ms, mV, no current and no effect",
    "overshoot, S/cm2, ms, mV, outside 0 to 1",
    "counts idly, S/cm2, ms, mV, changes the field calls",
    "unused, S/cm2, ms, mV, every sensitivity to tau is 0",
    "plain, S/cm2, ms, furlongs, of half is unknown",
    "plain, uS, ms, mV, gbar (uS) has the wrong dimension for the current",
    "plain, S/cm2, 1/ms, mV, tau (1/ms) has the wrong dimension for the time constant of n",
    "plain, S/cm2, ms, ms, half (ms) has the wrong dimension",
    "plain, mS/cm2, ms, mV, gbar (mS/cm2) is not converted for the current",
    "halved, pS/um2, ms, mV, 1e4 times what it should be",
    "plain, S/cm2, s, mV, tau (s) is not converted",
    "plain, S/cm2, ms, V, half (V) is not converted",
    "ghk, um/s, ms, mV, gbar (um/s) is not converted"
  })
  void aDoubtIsWarnedOf(String way, String gbar, String tau, String half, String message) {
    assertThat(MechanismCheck.warnings(new Channel(way, gbar, tau, half)))
        .anyMatch(warning -> warning.contains(message));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aConcentrationThatStartsAtZeroIsWarnedOf(boolean shared) {
    assertThat(MechanismCheck.warnings(new Pool(shared)))
        .anyMatch(warning -> warning.contains("starts at 0"));
  }

  @ParameterizedTest
  @CsvSource({
    "plain, S/cm2",
    "next, S/cm2",
    "filter, S/cm2",
    "conductance, S/cm2",
    "converted, mS/cm2",
    "ghk, cm/s"
  })
  void aCorrectFormPassesInSilence(String way, String unit) {
    Channel channel = new Channel(way, unit, "ms", "mV");
    MechanismCheck.verify(channel, -45, -35);
    assertThat(MechanismCheck.warnings(channel)).isEmpty();
  }
}
