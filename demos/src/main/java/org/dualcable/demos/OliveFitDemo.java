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
    return List.of(
        new Setting("frequency", "Hz", 6, 1, 20),
        new Setting("amplitude", "mV", 5, 0.1, 20),
        new Setting("duration", "ms", 1000, 400, 100, 10_000),
        new Setting("default_simulations", "", 150, 40, 2, 1e6),
        new Setting("adam_simulations", "", 150, 15, 2, 1e6),
        new Setting("cma_es_simulations", "", 1000, 60, 2, 1e6));
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    Model model = OliveCell.model(run.morphology().orElseGet(OliveCell::morphology));
    double duration = run.value("duration");
    RunSettings settings = run.settings(duration, run.quick() ? 0.1 : 0.025).withSampleInterval(1);
    double[] times = IntStream.rangeClosed(0, (int) duration).asDoubleStream().toArray();
    double turn = 2e-3 * Math.PI * run.value("frequency");
    double[] sine =
        Arrays.stream(times)
            .map(t -> MIDDLE + run.value("amplitude") * Math.sin(turn * t))
            .toArray();
    OptimiserRace.run(run, model, settings, times, sine);
  }
}
