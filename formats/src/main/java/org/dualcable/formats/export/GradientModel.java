package org.dualcable.formats.export;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** A model with its sensitivity equations, as files that an unmodified NEURON or Arbor runs. */
public final class GradientModel {
  /** The hosts build each node as an object of its own. */
  private static final long MOST_NODES = 250_000;

  private GradientModel() {}

  /**
   * The text of each file, by its name. Put them in one folder, and run {@code run.py}.
   *
   * <p>The host takes fixed steps of the settings' {@code dt}, by backward Euler if they ask for
   * adaptive ones. It computes the exact derivative of those steps, on a grid that does not slide.
   * On a train of spikes that can be far from the derivative of the model.
   *
   * @param rules the homeostatic rules, if any
   * @throws ModelException if the model is faulty, or has a part that the host cannot express
   */
  public static Map<String, String> export(
      Model model, RunSettings settings, List<Homeostasis> rules, Host host) {
    if (settings.slidingGrid()) {
      Integrator fixed = settings.isAdaptive() ? Integrator.BACKWARD_EULER : settings.integrator();
      return export(model, settings.withIntegrator(fixed).withSlidingGrid(false), rules, host);
    }
    boolean showsSensitivities = !settings.sensitivities().equals(Optional.of(List.of()));
    if (rules.isEmpty()) {
      return files(model, settings, rules, host, showsSensitivities);
    }
    RunSettings unstarted = settings.withBackend(Backend.DUAL).withSettling(0);
    Simulation withErrors = HomeostaticSimulation.start(model, unstarted, rules).simulation();
    RunSettings faded = withErrors.settings().withSettling(settings.settling());
    return files(withErrors.model(), faded, rules, host, showsSensitivities);
  }

  private static Map<String, String> files(
      Model model,
      RunSettings settings,
      List<Homeostasis> rules,
      Host host,
      boolean showsSensitivities) {
    if (model.patch().isPresent()) {
      throw Refusal.of(
          model.patch().get(), "a patch", "put its channels on a cell with a voltage_clamp");
    }
    Equations equations = new Equations(model, settings);
    equations.blocks().forEach(block -> block.members().forEach(GradientModel::refuseEvents));
    long rows = equations.blocks().stream().mapToLong(block -> block.rows().size()).sum();
    if (rows * (equations.parameters().size() + 1) > MOST_NODES) {
      throw Refusal.of(
          null,
          "%d parameters on %d compartments".formatted(equations.parameters().size(), rows),
          "each needs a copy of the model, and all may have %d compartments".formatted(MOST_NODES));
    }
    Circuit circuit = new Circuit();
    ShadowCells shadows = new ShadowCells(model, equations, circuit);
    HostHomeostasis tuning = new HostHomeostasis(model, settings, rules, equations, circuit);
    Parts parts = new Parts(model, settings, equations, circuit, tuning);
    CircuitBuilder wiring = new CircuitBuilder(host, shadows, circuit);
    record(
        model,
        parts,
        place(parts, settings, shadows, wiring),
        showsSensitivities ? shadows.parameters : List.of(),
        circuit);
    for (Equations.Block block : equations.blocks()) {
      if (Junctions.isJunction(block)) {
        Junctions.add(block, settings, shadows, circuit);
      }
    }
    tuning.close(parts.all(), shadows, wiring);

    String folder = host.name().toLowerCase(Locale.ROOT) + "/";
    Map<String, String> files = new LinkedHashMap<>(wiring.files);
    if (circuit.hasCoupling()) {
      files.put("coupling.mod", Resources.text(folder + "coupling.mod"));
    }
    if (host == Host.ARBOR) {
      files.put("anchor.mod", Resources.text(folder + "anchor.mod"));
    }
    if (host == Host.ARBOR && circuit.hasSignals()) {
      files.put("relay.mod", Resources.text(folder + "relay.mod"));
    }
    files.put("circuit.json", circuit.json(settings, List.copyOf(files.keySet())));
    files.put("circuit.py", Resources.text("circuit.py"));
    files.put("run.py", Resources.text(folder + "run.py"));
    return Collections.unmodifiableMap(files);
  }

  /** An event cuts a step at its crossing, which a host's fixed step cannot do. */
  private static void refuseEvents(Setup setup) {
    if (!new Profile(setup.mechanism()).events().isEmpty()) {
      throw Refusal.of(
          setup, setup.name(), "it has a threshold event, such as a reset, WATCH or net_send");
    }
  }

  /** For each instance, its mechanism in the model and then in each shadow, by index. */
  private static Map<Part.Instance, int[]> place(
      Parts parts, RunSettings settings, ShadowCells shadows, CircuitBuilder wiring) {
    Map<Part.Instance, int[]> placed = new IdentityHashMap<>();
    for (Part part : parts.all()) {
      StepAssignments own = wiring.derive(part, CopyPurpose.MODEL, settings, List.of());
      StepAssignments gradient = wiring.derive(part, CopyPurpose.GRADIENT, settings, List.of());
      for (Part.Instance instance : part.instances) {
        int[] copies = new int[shadows.parameters.size() + 1];
        copies[0] = wiring.place(own, instance, instance.at(), 0);
        for (int i = 0; i < shadows.parameters.size(); i++) {
          copies[i + 1] = wiring.place(gradient, instance, shadows.of(instance.at(), i), i);
        }
        placed.put(instance, copies);
      }
    }
    return placed;
  }

  private static void record(
      Model model,
      Parts parts,
      Map<Part.Instance, int[]> placed,
      List<String> parameters,
      Circuit circuit) {
    for (int copy = 0; copy <= parameters.size(); copy++) {
      for (String probe : model.probes().keySet()) {
        Parts.Output output = Objects.requireNonNull(parts.probes.get(probe));
        circuit.column(
            copy == 0 ? probe : "d(%s)/d(%s)".formatted(probe, parameters.get(copy - 1)),
            Objects.requireNonNull(placed.get(output.instance()))[copy],
            output.name(),
            (copy == 0 ? CopyPurpose.MODEL : CopyPurpose.GRADIENT).lag);
      }
    }
  }
}
