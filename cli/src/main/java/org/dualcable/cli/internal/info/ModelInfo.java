package org.dualcable.cli.internal.info;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.cli.internal.run.RunSummary;
import org.dualcable.formats.internal.results.WrittenValues;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Target;

/** What {@code info} tells of a model. It starts the model, so any fault of it comes to light. */
final class ModelInfo {
  private ModelInfo() {}

  static int describe(ModelFile file, Facts facts, Consumer<String> warnings) {
    Model model = file.model();
    Simulation simulation = Simulation.start(model, file.settings().withoutSensitivities());
    List<List<Object>> cells = new ArrayList<>();
    int compartments = 0;
    for (Map.Entry<String, Cell> cell : model.cells().entrySet()) {
      List<Compartment> own =
          simulation.compartments(cell.getKey()).stream().filter(node -> node.area() > 0).toList();
      compartments += own.size();
      cells.add(
          List.of(
              cell.getKey(),
              own.size(),
              own.stream().mapToDouble(Compartment::area).sum(),
              cell.getValue().paints().stream()
                  .map(paint -> paint.setup().name())
                  .distinct()
                  .toList()));
    }
    facts
        .put("kind", "model")
        .put("compartments", model.patch().isPresent() ? 0 : compartments)
        .put("stimuli", model.patch().isPresent() ? 0 : model.placements().size())
        .put("synapses", model.synapses().size())
        .put("gap_junctions", model.gapJunctions().size())
        .put("sweeps", file.sweeps().size())
        .put("duration_ms", file.settings().duration())
        .put("temperature_c", RunSummary.temperature(model))
        .put("integrator", RunSummary.integrator(file.settings()));
    if (file.settings().isAdaptive()) {
      facts.put("tolerance_mv", file.settings().tolerance());
    } else {
      facts.put("dt_ms", file.settings().dt());
    }
    if (model.patch().isPresent()) {
      PatchClamp patch = model.patch().get();
      facts.put("channels", patch.channels().stream().map(Setup::name).toList());
    } else {
      facts.table("cells", List.of("name", "compartments", "area_um2", "mechanisms"), cells);
    }
    Map<String, List<Double>> parameters = new LinkedHashMap<>();
    file.bounds()
        .forEach(
            (name, bounds) ->
                parameters.put(name, List.of(model.value(name), bounds.min(), bounds.max())));
    values(file, facts, "parameters", List.of("name", "value", "min", "max", "unit"), parameters);
    Map<String, List<Double>> constants = new LinkedHashMap<>();
    model.constants().forEach((name, value) -> constants.put(name, List.of(value)));
    values(file, facts, "constants", List.of("name", "value", "unit"), constants);
    facts.table("probes", List.of("name", "variable"), pairs(model.probes()));
    if (FitFile.hasTargets(file)
        && !model.parameters().isEmpty()
        && file.sweeps().get(0).homeostasis().isEmpty()) {
      List<String> known = file.warnings();
      facts.table(
          "targets",
          List.of("sweep", "probe", "held_out", "samples", "features"),
          targets(FitFile.of(file).problem()));
      file.warnings().stream().filter(each -> !known.contains(each)).forEach(warnings);
    }
    return 0;
  }

  /** Programs get the model's units, and people those that they wrote. */
  private static void values(
      ModelFile file,
      Facts facts,
      String key,
      List<String> columns,
      Map<String, List<Double>> all) {
    List<List<Object>> held = new ArrayList<>();
    List<List<Object>> written = new ArrayList<>();
    all.forEach(
        (name, numbers) -> {
          WrittenValues shown = new WrittenValues(file, name);
          held.add(row(name, numbers, file.unit(name).orElse("")));
          written.add(row(name, numbers.stream().map(shown::of).toList(), shown.unit()));
        });
    facts.table(key, columns, held, written);
  }

  private static List<Object> row(String name, List<Double> numbers, String unit) {
    List<Object> row = new ArrayList<>(numbers);
    row.add(0, name);
    row.add(unit);
    return row;
  }

  private static List<List<Object>> targets(FitProblem problem) {
    List<List<Object>> rows = new ArrayList<>();
    for (FitSweep sweep : problem.sweeps()) {
      for (Target target : sweep.targets()) {
        int features = target.features().size() + target.namedFeatures().size();
        rows.add(
            List.of(
                sweep.name(), target.probe(), sweep.heldOut(), target.times().length, features));
      }
    }
    return rows;
  }

  private static List<List<Object>> pairs(Map<String, ?> map) {
    return map.entrySet().stream()
        .map(entry -> List.<Object>of(entry.getKey(), entry.getValue()))
        .toList();
  }
}
