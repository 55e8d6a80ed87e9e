package org.dualcable.solver.internal.stimuli;

import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;

/**
 * Holds the value of another mechanism's parameter at which some currents cancel at the start of a
 * run, as a leak's reversal potential that makes the first voltage a resting one.
 */
public final class Balance extends Mechanism implements VariableSource {
  /** Ion currents such as {@code ina}, and mechanisms, for their currents of no ion. */
  public final List<String> currents;

  private final String variable;

  /** With no currents named, all of the membrane's count. */
  public Balance(String variable, List<String> currents) {
    // Mechanisms of one name and the same equations share their code.
    super("balance of " + variable + " against " + currents);
    this.variable = variable;
    this.currents = List.copyOf(currents);
    state("value");
  }

  @Override
  public String variable() {
    return variable;
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {}
}
