package org.dualcable.demos;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;

/** Fits the olive cell's 17 parameters to a sine, with our default, Adam and CMA-ES. */
final class OliveFitDemo implements Demo {
  /** The sine swings about the voltage that the cell starts at, mV. */
  private static final double MIDDLE = -60;

  @Override
  public String name() {
    return "olive-fit";
  }

  @Override
  public String summary() {
    return "The olive cell fitted to a sine: Adam, CMA-ES and the default, loss against time";
  }

  @Override
  public List<Setting> settings() {
    return OptimiserRace.settings(
        150, new Setting("frequency", "Hz", 6, 1, 20), new Setting("amplitude", "mV", 5, 0.1, 20));
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    Model model = OliveCell.model(run.morphology().orElseGet(OliveCell::morphology));
    RunSettings settings = OptimiserRace.steps(run);
    double[] times = IntStream.rangeClosed(0, (int) settings.duration()).asDoubleStream().toArray();
    double turn = 2e-3 * Math.PI * run.value("frequency");
    double[] sine =
        Arrays.stream(times)
            .map(t -> MIDDLE + run.value("amplitude") * Math.sin(turn * t))
            .toArray();
    OptimiserRace.run(run, model, settings, times, sine);
  }
}
