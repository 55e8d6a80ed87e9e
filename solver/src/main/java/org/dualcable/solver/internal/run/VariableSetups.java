package org.dualcable.solver.internal.run;

import java.util.List;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.stimuli.Balance;
import org.dualcable.solver.internal.stimuli.Playback;

/** For model files: the mechanisms that give a variable of their compartment its value. */
public final class VariableSetups {
  private VariableSetups() {}

  /** To be placed: the variable follows a waveform. */
  public static Setup played(String variable, Waveform waveform) {
    return Setup.of(new Playback.Variable(variable, waveform)).named("play");
  }

  /** To be painted: the parameter starts where the currents cancel. */
  public static Setup balanced(String variable, List<String> currents) {
    return Setup.of(new Balance(variable, currents)).named("balance");
  }
}
