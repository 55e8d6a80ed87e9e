package org.dualcable.solver;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/** Mechanisms as users would write them, with every kind of state equation. */
final class Chemistry {
  private Chemistry() {}

  /** A ring of states with shortcuts, whose rates span so many decades. */
  static final class Scheme extends Mechanism {
    final Parameter speed = parameter("speed", 1, Unit.NONE);
    final List<State> occupancies = new ArrayList<>();

    private final int decades;

    Scheme(int size, int decades) {
      this.decades = decades;
      for (int i = 0; i < size; i++) {
        occupancies.add(state("s" + i));
      }
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      int size = occupancies.size();
      T drive = m.voltage().add(60).div(20).exp().mul(m.get(speed));
      for (int i = 0; i < size; i++) {
        double rate = Math.pow(10, i * 7 % decades - 2);
        m.transition(
            occupancies.get(i), occupancies.get((i + 1) % size), drive.mul(rate), m.constant(rate));
        if (i % 5 == 0) {
          m.transition(occupancies.get(i), occupancies.get((i + 3) % size), m.constant(1), drive);
        }
      }
      m.ohmic(Ion.K, m.get(occupancies.get(size - 1)).mul(1e-3));
    }
  }

  static final class CalciumChannel extends Mechanism {
    final Parameter permeability = parameter("permeability", 1e-4, Unit.CM_PER_S);
    final State open = state("open");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T tau = m.q10(2, 20).divInto(0.5);
      m.ghk(
          Ion.CA,
          m.get(permeability).mul(m.relax(open, m.voltage().add(50).div(6).sigmoid(), tau)));
      m.ohmic(Ion.CA, m.constant(1e-5));
    }
  }

  /** A shell whose calcium binds to a buffer: nonlinear and coupled. */
  static final class Buffer extends Mechanism {
    final Parameter binding = parameter("binding", 100, new Unit("1/mM/ms"));
    final State calcium = insideConcentration(Ion.CA);
    final State bound = state("bound");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T influx = m.totalCurrent(Ion.CA).mul(-1e4 / (2 * Ion.FARADAY * 0.1));
      T net =
          m.get(binding)
              .mul(m.inside(Ion.CA))
              .mul(m.get(bound).subFrom(0.02))
              .sub(m.get(bound).mul(0.1));
      m.derivative(calcium, influx.sub(net));
      m.derivative(bound, net);
    }
  }

  /** Integrates another mechanism's state. */
  static final class Integral extends PointMechanism {
    final Link source = link("source", "buffer.cai");
    final State sum = state("sum");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.derivative(sum, m.get(source));
    }
  }
}
