package org.dualcable.demos;

import static org.dualcable.demos.HomeostaticCell.soma;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.stream.Stream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Model;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** Cells tune themselves alone, and are then joined into two rings, of which one is frozen. */
final class CompositionDemo implements Demo {
  private static final List<String> TUNED = HomeostaticCell.names("tuned", 4);
  private static final List<String> FROZEN = HomeostaticCell.names("frozen", 4);

  @Override
  public String name() {
    return "composition";
  }

  @Override
  public String summary() {
    return "Cells tuned alone are joined by gap junctions: frozen ones drift, tuned ones return";
  }

  @Override
  public List<Setting> settings() {
    Setting coupling = new Setting("coupling", "mS/cm2", 0.2, 0, 1000);
    return List.of(Firing.TARGET, Firing.LEARNING_RATE, coupling, Firing.duration(800, 300));
  }

  @Override
  public void run(DemoRun run) {
    Model.Builder model =
        HomeostaticCell.model(Stream.concat(TUNED.stream(), FROZEN.stream()).toList())
            .constant("coupling", 0);
    Setup junction =
        Setup.of("gap").with("conductance", named("coupling").mul(HomeostaticCell.PER_AREA));
    for (List<String> ring : List.of(TUNED, FROZEN)) {
      for (int i = 0; i < ring.size(); i++) {
        model.gapJunction(soma(ring.get(i)), soma(ring.get((i + 1) % ring.size())), junction);
      }
    }
    HomeostaticSimulation tuning = Firing.start(run, model, List.of(Firing.rule(run)));
    Firing.at(
        0.5,
        tuning,
        () -> {
          tuning.simulation().set("coupling", run.value("coupling"));
          FROZEN.forEach(cell -> tuning.setFrozen(cell, true));
        });
    Firing firing = Firing.run(run, tuning);

    Chart chart = Firing.rateChart(run, "Rings of four cells, joined at half time");
    chart.horizontal("target", run.value("target"));
    show(run, firing, chart, "tuned", TUNED);
    show(run, firing, chart, "frozen", FROZEN);
  }

  private static void show(
      DemoRun run, Firing firing, Chart chart, String kind, List<String> ring) {
    firing.plotCounted(chart, kind, ring);
    run.measure(
        kind + ".alone_hz",
        "rate of the " + kind + " cells, alone",
        firing.counted(ring, 0.25, 0.5),
        "Hz");
    run.measure(
        kind + ".joined_hz",
        "rate of the " + kind + " cells, joined",
        firing.counted(ring, 0.75, 1),
        "Hz");
  }
}
