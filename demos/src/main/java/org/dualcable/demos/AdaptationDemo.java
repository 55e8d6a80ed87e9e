package org.dualcable.demos;

import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Model;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** Four cells tune themselves. Then their input changes, and two of them stop tuning. */
final class AdaptationDemo implements Demo {
  private static final List<String> CELLS =
      List.of("doubled_tuned", "doubled_frozen", "halved_tuned", "halved_frozen");

  @Override
  public String name() {
    return "adaptation";
  }

  @Override
  public String summary() {
    return "Input doubled and halved: a tuned cell recovers its rate, a frozen one does not";
  }

  @Override
  public List<Setting> settings() {
    // A cell needs about 100 s to recover from less input, so the quick form is not much shorter.
    return List.of(Firing.TARGET, Firing.LEARNING_RATE, Firing.duration(800, 600));
  }

  @Override
  public void run(DemoRun run) {
    Model.Builder model =
        HomeostaticCell.model(CELLS, named("gain").mul(named("input"))).constant("input", 1);
    HomeostaticSimulation tuning = Firing.start(run, model, List.of(Firing.rule(run)));
    Firing.at(
        0.5,
        tuning,
        () -> {
          for (String cell : CELLS) {
            tuning.simulation().knob("input", cell).set(cell.startsWith("doubled") ? 2 : 0.5);
            tuning.setFrozen(cell, cell.endsWith("frozen"));
          }
        });
    Firing firing = Firing.run(run, tuning);

    for (String change : List.of("doubled", "halved")) {
      Chart chart = Firing.rateChart(run, "Input " + change + " at half time");
      chart.horizontal("target", run.value("target"));
      for (String kind : List.of("tuned", "frozen")) {
        List<String> cell = List.of(change + "_" + kind);
        firing.plotCounted(chart, kind, cell);
        String words = "rate of the %s cell, %s its input is " + change;
        run.measure(
            cell.get(0) + ".before_hz",
            words.formatted(kind, "before"),
            firing.counted(cell, 0.25, 0.5),
            "Hz");
        run.measure(
            cell.get(0) + ".after_hz",
            words.formatted(kind, "after"),
            firing.counted(cell, 0.75, 1),
            "Hz");
      }
    }
  }
}
