package org.dualcable.formats.nmodl;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;

/**
 * The voltage clamp under which a file is compared with NEURON. Small NMODL drivers, which both
 * simulators load, supply what the file reads: ion currents, calcium and POINTERs.
 *
 * <p>A file that resets the voltage gets a weak clamp on a real capacitance, since a tight one
 * would undo each reset within the step.
 */
final class ClampProtocol {
  static final String CURRENT = "clamp current";

  private static final double DT = 0.025;
  private static final double CELSIUS = 30;
  private static final int SAMPLES_PER_LEVEL = 1000;

  /** Of fine steps. It is not round, so that no switch at a round time lies on a step's edge. */
  private static final double FINE_INTERVAL = 0.0251;

  /** No round numbers, at which a rate with no guard is 0/0 in NEURON. */
  private static final List<Double> LEVELS =
      List.of(-70.31, -100.31, -20.31, -70.31, 10.31, -50.31, 40.31, -85.31);

  /** In samples. */
  private static final List<Integer> SPIKES = List.of(400, 2200, 2280, 2400, 4400, 6400);

  /** As in {@code neuron_clamp.py}: a spike, and any event that it sends, follows a sample, ms. */
  private static final double SPIKE_LAG = 1e-7;

  private static final double WEIGHT = 0.01;
  private static final double SIZE = 10;
  private static final double RESISTANCE = 0.01;
  private static final double WEAK_RESISTANCE = 100;
  private static final double WEAK_CM = 10;

  /** So small that the clamp passes only the mechanism's current. */
  private static final double CM = 1e-12;

  /** Given to the parameters that are 0, where the mechanism would do nothing otherwise. */
  private static final double SMALL = 0.001;

  /** For any FUNCTION_TABLE, whether it is a time constant or an open fraction. */
  private static final List<Double> TABLE_X = List.of(-90.0, -40.0, 0.0, 30.0);

  private static final List<Double> TABLE_Y = List.of(0.9, 0.3, 0.6, 0.2);

  private static final String POINTER_DRIVER = "dualcable_pointer";
  private static final String WAVE =
      "FUNCTION wave() { wave = sin(0.15 * (t - 5.01))  if (wave < 0) { wave = 0 } }\n";

  private final LoadedFile file;
  private final Map<String, String> drivers = new LinkedHashMap<>();
  private final List<String> states = new ArrayList<>();
  private final Map<String, Double> settings = new LinkedHashMap<>();
  private final Profile profile;
  private final double resistance;
  private final double cm;
  private double interval = DT;
  private int stepsPerSample = 1;

  ClampProtocol(LoadedFile given) {
    file = withTables(given);
    profile = new Profile(file.mechanism);
    boolean resets = profile.events().stream().anyMatch(event -> event.voltage().isPresent());
    resistance = resets ? WEAK_RESISTANCE : RESISTANCE;
    cm = resets ? WEAK_CM : CM;
    Declarations declared = file.declared;
    declared.variables.values().stream()
        .filter(variable -> variable.kind() == Variable.Kind.STATE)
        .forEach(variable -> states.addAll(variable.slots()));
    if (!declared.neuron.listed("POINTER").isEmpty()) {
      drive(
          POINTER_DRIVER,
          "NONSPECIFIC_CURRENT i",
          "STATE { s }\nASSIGNED { i }\nBREAKPOINT { s = wave()  i = 0 }");
    }
    for (IonUse use : declared.neuron.ions) {
      String ion = use.ion().name();
      if (use.readsCurrent()) {
        // The second current cancels the first, which the clamp must not see.
        drive(
            "dualcable_current_" + ion,
            "USEION %s WRITE i%s VALENCE %d NONSPECIFIC_CURRENT i"
                .formatted(ion, ion, use.ion().valence()),
            "ASSIGNED { i i%s }\nBREAKPOINT { i = 0.01 * wave()  i%s = -i }".formatted(ion, ion));
      }
      if (ion.equals("ca") && declared.neuron.inputs.containsKey("cai")) {
        drive(
            "dualcable_calcium",
            "USEION ca WRITE cai",
            "ASSIGNED { cai }\nINITIAL { cai = 5e-5 }\nBREAKPOINT { SOLVE follow }\n"
                + "PROCEDURE follow() { cai = 5e-5 + 0.002 * wave() }");
      }
    }
  }

  private static LoadedFile withTables(LoadedFile file) {
    for (Map.Entry<String, Integer> table : file.declared.tables.entrySet()) {
      int points = table.getValue() == 1 ? TABLE_X.size() : 1;
      FunctionTable values =
          new FunctionTable(TABLE_X.subList(0, points), TABLE_Y.subList(0, points));
      file = file.withTable(table.getKey(), values);
    }
    return file;
  }

  /** The text of each driver, by its name. */
  Map<String, String> drivers() {
    return drivers;
  }

  /** The clamp current and each STATE in dualcable. The drivers are files in the given folder. */
  Map<String, double[]> run(Path folder) {
    Map<String, double[]> traces = simulate(folder);
    boolean isIdle =
        file.declared.neuron.currents().isEmpty()
            ? states.stream().map(traces::get).allMatch(ClampProtocol::isLevel)
            : Arrays.stream(traces.get(CURRENT)).allMatch(i -> Math.abs(i) < resolution(CURRENT));
    return isIdle && fillZeros() ? simulate(folder) : traces;
  }

  private static boolean isLevel(double[] trace) {
    return Arrays.stream(trace).allMatch(value -> value == trace[0]);
  }

  /** Gives the parameters that are 0 a small value, and says whether that is a change. */
  boolean fillZeros() {
    int before = settings.size();
    file.mechanism.parameters().stream()
        .filter(parameter -> parameter.defaultValue() == 0)
        .forEach(parameter -> settings.put(parameter.name(), SMALL));
    return settings.size() > before;
  }

  /** Whether the file switches at moments of its own, which NEURON rounds to its steps. */
  boolean switchesInTime() {
    return !profile.events().isEmpty() || profile.reads(Signal.TIME);
  }

  /** From now on takes so many steps to a sample, and gives their length in ms. */
  double refine(int steps) {
    interval = FINE_INTERVAL;
    stepsPerSample = steps;
    return interval / stepsPerSample;
  }

  private List<Double> spikes() {
    return SPIKES.stream().map(sample -> sample * interval).toList();
  }

  /** The size below which a trace is rounding noise. */
  static double resolution(String trace) {
    return trace.equals(CURRENT) ? 1e-11 / RESISTANCE : 1e-15;
  }

  /** The same run for {@code neuron_clamp.py}, after {@link #run}, as JSON. */
  String job(String nameInNeuron) {
    Declarations declared = file.declared;
    return """
        {"name": "%s", "point": %s, "drivers": %s, "pointers": %s, "pointer_driver": "%s",
         "states": %s, "concentrations": %s, "set": %s, "values": %s, "spikes": %s, "weight": %s,
         "levels": %s, "samples": %s, "steps": %s, "dt": %s,
         "celsius": %s, "size": %s, "cm": %s,
         "resistance": %s, "tables": %s, "arguments": %s, "table_x": %s, "table_y": %s}
        """
        .formatted(
            nameInNeuron,
            declared.neuron.isPoint(),
            quoted(drivers.keySet()),
            quoted(declared.neuron.listed("POINTER")),
            POINTER_DRIVER,
            quoted(states),
            quoted(declared.neuron.ionStates.keySet()),
            quoted(settings.keySet()),
            settings.values(),
            declared.receive().isPresent() ? spikes() : List.of(),
            WEIGHT,
            LEVELS,
            SAMPLES_PER_LEVEL,
            stepsPerSample,
            interval / stepsPerSample,
            CELSIUS,
            SIZE,
            cm,
            resistance,
            quoted(declared.tables.keySet()),
            declared.tables.values(),
            TABLE_X,
            TABLE_Y);
  }

  /** Names the columns that either simulator recorded: the voltage, then each STATE. */
  Map<String, double[]> traces(List<double[]> columns) {
    double[] current = columns.get(0).clone();
    for (int step = 0; step < current.length; step++) {
      double error = LEVELS.get(Math.max(0, step - 1) / SAMPLES_PER_LEVEL) - current[step];
      // On both sides of a jump, rounding in the clamps drowns small currents.
      current[step] = step % SAMPLES_PER_LEVEL <= 1 ? 0 : error / resistance;
    }
    Map<String, double[]> traces = new LinkedHashMap<>(Map.of(CURRENT, current));
    for (int i = 0; i < states.size(); i++) {
      traces.put(states.get(i), columns.get(i + 1));
    }
    return traces;
  }

  private Map<String, double[]> simulate(Path folder) {
    Cell cell =
        Cell.of(Section.of("soma", SIZE, SIZE))
            .withCm(Quantity.of(cm))
            .withInitialVoltage(Quantity.of(LEVELS.get(0)));
    for (String driver : drivers.keySet()) {
      cell =
          cell.paint(Cell.ALL, Setup.of(ModFile.read(folder.resolve(driver + ".mod")).mechanism()));
    }
    Setup setup = Setup.of(file.mechanism).named("compared");
    for (Map.Entry<String, Double> setting : settings.entrySet()) {
      setup = setup.with(setting.getKey(), setting.getValue());
    }
    for (Link link : file.mechanism.links()) {
      setup = setup.linking(link.name(), POINTER_DRIVER + ".s");
    }
    Place middle = Place.parse("soma(0.5)");
    Model.Builder model = Model.builder().temperature(Quantity.of(CELSIUS));
    model.cell(file.declared.neuron.isPoint() ? cell : cell.paint(Cell.ALL, setup));
    if (profile.receivesSpikes()) {
      SpikeSource train =
          new SpikeSource.Times(
              spikes().stream().map(time -> Quantity.of(time + SPIKE_LAG)).toList());
      model.synapse(train, middle, setup, Quantity.of(WEIGHT), Quantity.of(0));
    } else if (file.declared.neuron.isPoint()) {
      model.place(middle, setup);
    }
    double length = SAMPLES_PER_LEVEL * interval;
    for (int i = 0; i < LEVELS.size(); i++) {
      Quantity start = Quantity.of(i * length);
      Setup clamp = Stimuli.voltageClamp(start, Quantity.of(length), Quantity.of(LEVELS.get(i)));
      model.place(middle, clamp.with("resistance", resistance));
    }
    model.probe("voltage", middle + ".v");
    states.forEach(state -> model.probe("state " + state, middle + ".compared." + state));
    RunSettings steps = RunSettings.of(LEVELS.size() * length, interval / stepsPerSample);
    Traces result = Simulator.run(model.build(), steps.withSampleInterval(interval));
    return traces(result.probes().stream().map(result::values).toList());
  }

  private void drive(String name, String uses, String blocks) {
    drivers.put(name, "NEURON { SUFFIX " + name + " " + uses + " }\n" + blocks + "\n" + WAVE);
  }

  private static List<String> quoted(Collection<String> names) {
    return names.stream().map(name -> '"' + name + '"').toList();
  }
}
