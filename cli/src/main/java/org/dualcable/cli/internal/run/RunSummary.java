package org.dualcable.cli.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.internal.report.Overview;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.formats.internal.results.ProbeUnits;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;

/** The {@code summary.json} of a run. */
public final class RunSummary {
  private RunSummary() {}

  static Json of(ModelFile file, SharedOptions options, List<Overview> overviews) {
    List<Json> sweeps = new ArrayList<>();
    for (int i = 0; i < overviews.size(); i++) {
      sweeps.add(overviews.get(i).addTo(sweep(file, file.sweeps().get(i))));
    }
    RunSettings settings = file.settings();

    boolean faded = !file.sweeps().get(0).homeostasis().isEmpty();
    String kind = faded ? "faded" : settings.localSensitivities() ? "local" : "full";
    return Json.document()
        .put("model", file.path())
        .put("backend", SharedOptions.spelling(options.backend))
        .put("integrator", integrator(settings))
        .put("duration_ms", settings.duration())
        .put("dt_ms", overviews.stream().mapToDouble(Overview::dt).min().orElseThrow())
        .put(
            "tolerance_mv", overviews.stream().mapToDouble(Overview::tolerance).min().orElseThrow())
        .put("sliding_grid", settings.slidingGrid())
        .put("temperature_c", temperature(file.model()))
        .put("seed", settings.seed())
        .put("sensitivities", options.noSensitivities ? "none" : kind)
        .put("parameters", file.model().parameters())
        .put("constants", file.model().constants())
        .put("units", units(file))
        .put("sweeps", sweeps);
  }

  public static double temperature(Model model) {
    return model.temperature().value(model::value);
  }

  private static Json sweep(ModelFile file, ModelFile.Sweep sweep) {
    String suffix = RunCommand.suffix(file, sweep) + ".csv";
    return new Json()
        .put("name", sweep.name())
        .put("set", sweep.set())
        .put("traces_file", "traces" + suffix)
        .put("spikes_file", "spikes" + suffix)
        .put("spike_sensitivities_file", "spike_sensitivities" + suffix);
  }

  private static Json units(ModelFile file) {
    Json probes = new Json();
    for (ModelFile.Sweep sweep : file.sweeps()) {
      Model model = sweep.model();
      model
          .probes()
          .forEach(
              (name, probe) ->
                  probes.put(
                      name,
                      ProbeUnits.of(model, probe)
                          .or(() -> file.unit(probe.variable()))
                          .orElse(null)));
    }
    return new Json()
        .put("t", "ms")
        .put("probes", probes)
        .put("parameters", units(file, file.model().parameters().keySet()))
        .put("constants", units(file, file.model().constants().keySet()))
        .put("sensitivities", "the unit of the probe, or of t, per that of the parameter")
        .put("current_sign", ProbeUnits.CURRENT_SIGN);
  }

  private static Json units(ModelFile file, Set<String> names) {
    Json units = new Json();
    names.forEach(name -> units.put(name, file.unit(name).orElse(null)));
    return units;
  }

  /** As a model file spells it. */
  public static String integrator(RunSettings settings) {
    return settings.isAdaptive()
        ? "adaptive"
        : settings.integrator().name().toLowerCase(Locale.ROOT);
  }
}
