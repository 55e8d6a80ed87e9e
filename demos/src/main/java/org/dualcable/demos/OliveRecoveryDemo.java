package org.dualcable.demos;

import static org.dualcable.solver.Quantity.named;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;

/**
 * The paper's fit, with the target and start of its authors' repository
 * (llandsmeer/gradient_diffusion_code). There the target is the same cell with other conductances,
 * twelve conductances are fitted, and the dendrite's calcium current fills the pool but is left out
 * of the membrane's current.
 */
final class OliveRecoveryDemo implements Demo {
  /** Their conductances times mV are taken as A/m², so each is a tenth as many S/cm². */
  private static final double S_PER_CM2 = 0.1;

  /** The calcium conductance is shrunk by this, and the pool's influx grown, to the same end. */
  private static final double UNFELT = 1e-9;

  private record Conductance(
      String name, String region, String mechanism, double start, double target) {}

  private static final List<Conductance> CONDUCTANCES =
      List.of(
          new Conductance("g_leak_soma", "soma", "pas", 1.3e-5, 1.3e-5),
          new Conductance("g_cal", "soma", "io_cal", 0.015, 0.003),
          new Conductance("g_na_soma", "soma", "io_na_soma", 0.03, 0.03),
          new Conductance("g_kdr", "soma", "io_kdr", 0.03, 0.04),
          new Conductance("g_k_soma", "soma", "io_k", 0.015, 0.02),
          new Conductance("g_leak_dend", "dend", "pas", 1.3e-5, 1.3e-5),
          new Conductance("g_cah", "dend", "io_cah", 0.09, 0.16),
          new Conductance("g_kca", "dend", "io_kca", 0.3, 0.25),
          new Conductance("g_h", "dend", "io_h", 0.025, 0.025),
          new Conductance("g_leak_axon", "axon", "pas", 1.3e-5, 1.3e-5),
          new Conductance("g_na_axon", "axon", "io_na_axon", 0.2, 0.25),
          new Conductance("g_k_axon", "axon", "io_k", 0.2, 0.25));

  @Override
  public String name() {
    return "olive-recovery";
  }

  @Override
  public String summary() {
    return "The olive cell fitted to its own trace at other conductances, as the paper's code has it";
  }

  @Override
  public List<Setting> settings() {
    return OptimiserRace.settings(300);
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    Morphology shape = run.morphology().orElseGet(OliveCell::morphology);
    Model.Builder builder = Model.builder();
    Map<String, Double> truth = new LinkedHashMap<>();
    for (Conductance each : CONDUCTANCES) {
      if (shape.branches().stream().noneMatch(branch -> branch.region().equals(each.region))) {
        throw new ModelException("this cell needs a morphology with the region " + each.region);
      }
      builder.parameter(each.name, S_PER_CM2 * each.start);
      truth.put(each.name, S_PER_CM2 * each.target);
    }
    Model model =
        builder.cell(cell(shape)).probe("soma", new Probe(OliveCell.soma(shape, ""), "v")).build();
    RunSettings settings = OptimiserRace.steps(run);
    Traces target = Simulator.run(model.withValues(truth), settings.withoutSensitivities());
    OptimiserRace.run(run, model, settings, target.times(), target.values("soma"));
  }

  private static Cell cell(Morphology shape) {
    Cell cell =
        Cell.of(shape)
            .withCompartments(length -> 1)
            .withRa(Quantity.of(100))
            .withInitialVoltage(Quantity.of(-60))
            .withReversal("na", Quantity.of(55))
            .withReversal("k", Quantity.of(-75))
            .withReversal("ca", Quantity.of(120));
    for (Conductance each : CONDUCTANCES) {
      Setup setup = Setup.of(each.mechanism);
      Quantity value = named(each.name);
      cell =
          cell.paint(
              each.region,
              switch (each.mechanism) {
                case "pas" -> setup.with("g", value).with("e", 10);
                case "io_h" -> setup.with("gbar", value).with("e", -43);
                case "io_cah" -> setup.with("gbar", value.mul(UNFELT));
                default -> setup.with("gbar", value);
              });
    }
    return cell.paint("dend", Setup.of("io_ca").with("influx", 3 / S_PER_CM2 / UNFELT));
  }
}
