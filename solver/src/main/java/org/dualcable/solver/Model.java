package org.dualcable.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Electrodes;
import org.jspecify.annotations.Nullable;

/** All that is simulated: named values, cells, what is attached to them, and probes. Immutable. */
public final class Model {
  /** A point mechanism, such as a stimulus, at a place. */
  public record Placement(Place place, Setup setup) {}

  /**
   * A connection with its own instance of a point mechanism.
   *
   * @param delay in ms; on fixed steps, after a threshold crossing, it is at least one step
   */
  public record Synapse(SpikeSource from, Place to, Setup setup, Quantity weight, Quantity delay) {}

  /** A point mechanism that reads its peer's voltage, with one instance on each side. */
  public record GapJunction(Place one, Place other, Setup setup) {}

  private final Builder parts;

  private Model(Builder parts) {
    this.parts = parts;
  }

  /** An empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /** A builder that starts from this model. */
  public Builder toBuilder() {
    return new Builder(parts);
  }

  /** This model with other values for some of its parameters or constants. */
  public Model withValues(Map<String, Double> values) {
    Builder changed = toBuilder();
    values.forEach(
        (name, value) -> {
          value(name);
          (parts.parameters.containsKey(name) ? changed.parameters : changed.constants)
              .put(name, Builder.finite(name, value));
        });
    return new Model(changed);
  }

  /** The value of a parameter or constant. */
  public double value(String name) {
    Double value = parts.parameters.getOrDefault(name, parts.constants.get(name));
    if (value == null) {
      throw new ModelException("the model has no parameter or constant called '" + name + "'");
    }
    return value;
  }

  /** The values that sensitivities are taken by, in order. */
  public Map<String, Double> parameters() {
    return Collections.unmodifiableMap(parts.parameters);
  }

  /** The named values that are not differentiated. */
  public Map<String, Double> constants() {
    return Collections.unmodifiableMap(parts.constants);
  }

  /** The patch, if the model is one. It is simulated as one compartment, {@code patch(0.5)}. */
  public Optional<PatchClamp> patch() {
    return Optional.ofNullable(parts.patch);
  }

  /**
   * This model with another command for its patch, or else for its one voltage clamp, which keeps
   * its start and its resistance.
   */
  public Model withCommand(Command command) {
    if (parts.patch != null) {
      return withClamp(parts.patch.withCommand(command));
    }
    List<Placement> clamps =
        parts.placements.stream()
            .filter(each -> each.setup.mechanism() instanceof Electrodes.Holding)
            .toList();
    if (clamps.size() != 1) {
      throw new ModelException(
          "a command needs a patch or one voltage clamp to follow it, but the model has %d clamps"
              .formatted(clamps.size()));
    }
    Setup old = clamps.get(0).setup;
    Quantity start = old.values().getOrDefault("start", Quantity.of(0));
    Setup clamp = Stimuli.voltageClamp(start, command).named(old.name());
    Quantity resistance = old.values().get("resistance");
    Builder changed = toBuilder();
    changed.placements.set(
        parts.placements.indexOf(clamps.get(0)),
        new Placement(
            clamps.get(0).place,
            resistance == null ? clamp : clamp.with("resistance", resistance)));
    return new Model(changed);
  }

  /** This model with another holding potential for its patch, mV. */
  public Model withHolding(Quantity voltage) {
    return withClamp(
        patch()
            .orElseThrow(() -> new ModelException("only a patch has a holding potential"))
            .withHolding(voltage));
  }

  private Model withClamp(PatchClamp patch) {
    Builder changed = toBuilder();
    changed.patch = patch;
    changed.placements.replaceAll(
        each ->
            each.setup.mechanism() instanceof CommandElectrode.Ideal ? patch.electrode() : each);
    return new Model(changed);
  }

  /** The cells by name, in order. */
  public Map<String, Cell> cells() {
    return Collections.unmodifiableMap(parts.cells);
  }

  /** The stimuli and other placed point mechanisms. */
  public List<Placement> placements() {
    return Collections.unmodifiableList(parts.placements);
  }

  /** The synapses. */
  public List<Synapse> synapses() {
    return Collections.unmodifiableList(parts.synapses);
  }

  /** The gap junctions. */
  public List<GapJunction> gapJunctions() {
    return Collections.unmodifiableList(parts.gapJunctions);
  }

  /** Where spikes are reported. A cell with no entry reports -10 mV at the middle of its soma. */
  public List<SpikeSource.Threshold> detectors() {
    return Collections.unmodifiableList(parts.detectors);
  }

  /** The probes by name, in order. */
  public Map<String, Probe> probes() {
    return Collections.unmodifiableMap(parts.probes);
  }

  /** The temperature, °C. */
  public Quantity temperature() {
    return parts.temperature;
  }

  /** Collects a model's parts. References between them are checked when a simulation starts. */
  public static final class Builder {
    private final Map<String, Double> parameters = new LinkedHashMap<>();
    private final Map<String, Double> constants = new LinkedHashMap<>();
    private final Map<String, Cell> cells = new LinkedHashMap<>();
    private final List<Placement> placements = new ArrayList<>();
    private final List<Synapse> synapses = new ArrayList<>();
    private final List<GapJunction> gapJunctions = new ArrayList<>();
    private final List<SpikeSource.Threshold> detectors = new ArrayList<>();
    private final Map<String, Probe> probes = new LinkedHashMap<>();
    private Quantity temperature = Quantity.of(6.3);
    private @Nullable PatchClamp patch;

    private Builder() {}

    private Builder(Builder other) {
      parameters.putAll(other.parameters);
      constants.putAll(other.constants);
      cells.putAll(other.cells);
      placements.addAll(other.placements);
      synapses.addAll(other.synapses);
      gapJunctions.addAll(other.gapJunctions);
      detectors.addAll(other.detectors);
      probes.putAll(other.probes);
      temperature = other.temperature;
      patch = other.patch;
    }

    /** Adds a value to differentiate by, which {@link Quantity#named} refers to. */
    public Builder parameter(String name, double value) {
      parameters.put(unused(name), finite(name, value));
      return this;
    }

    /**
     * Adds a named value that is not differentiated, but can be changed without compiling again.
     */
    public Builder constant(String name, double value) {
      constants.put(unused(name), finite(name, value));
      return this;
    }

    /** Adds a cell called {@code cell}, for a model that has no other. */
    public Builder cell(Cell cell) {
      return cell("cell", cell);
    }

    /** Adds a cell. */
    public Builder cell(String name, Cell cell) {
      if (cells.putIfAbsent(name, cell) != null) {
        throw new ModelException(cell, "two cells are called '" + name + "'");
      }
      return this;
    }

    /** Makes the model a patch, in place of cells. Its summed current is the probe {@code i}. */
    public Builder patch(PatchClamp clamped) {
      if (patch != null) {
        throw new ModelException(clamped, "a model has one patch at most");
      }
      patch = clamped;
      cell(PatchClamp.NAME, clamped.membrane());
      placements.addAll(clamped.placements());
      return probe("i", new Probe(PatchClamp.PLACE, "i"));
    }

    /** Puts another description in the place of a cell, such as one with more paint. */
    public Builder replaceCell(String name, Cell cell) {
      if (cells.replace(name, cell) == null) {
        throw new ModelException(cell, "no cell is called '" + name + "'");
      }
      return this;
    }

    /** Places a point mechanism, such as one of {@link Stimuli}. */
    public Builder place(Place place, Setup setup) {
      placements.add(new Placement(place, point(setup)));
      return this;
    }

    /** Places a point mechanism at a place in its written form. */
    public Builder place(String place, Setup setup) {
      return place(Place.parse(place), setup);
    }

    /** Adds a synapse. */
    public Builder synapse(
        SpikeSource from, Place to, Setup setup, Quantity weight, Quantity delay) {
      synapses.add(new Synapse(from, to, point(setup), weight, delay));
      return this;
    }

    /** Adds a gap junction, such as {@code Setup.of("gap").with("conductance", 0.002)}. */
    public Builder gapJunction(Place one, Place other, Setup setup) {
      gapJunctions.add(new GapJunction(one, other, point(setup)));
      return this;
    }

    /** Reports a cell's spikes from here. */
    public Builder detector(SpikeSource.Threshold threshold) {
      detectors.add(threshold);
      return this;
    }

    /** Adds a probe. */
    public Builder probe(String name, Probe probe) {
      if (probes.putIfAbsent(name, probe) != null) {
        throw new ModelException(probe, "two probes are called '" + name + "'");
      }
      return this;
    }

    /** Adds a probe in its written form. After {@link #patch} it needs no place: {@code hh.m}. */
    public Builder probe(String name, String probe) {
      boolean onPatch = patch != null && !probe.contains(").");
      return probe(name, onPatch ? new Probe(PatchClamp.PLACE, probe.strip()) : Probe.parse(probe));
    }

    /** Sets the temperature in °C, which is 6.3 by default. */
    public Builder temperature(Quantity celsius) {
      temperature = celsius;
      return this;
    }

    /** The model. */
    public Model build() {
      if (cells.isEmpty()) {
        throw new ModelException("a model needs at least one cell");
      }
      if (patch != null && cells.size() > 1) {
        throw new ModelException(patch, "a model has a patch or cells, but not both");
      }
      return new Model(new Builder(this));
    }

    private String unused(String name) {
      if (name.equals(Quantity.DISTANCE)) {
        throw new ModelException("the name 'distance' is taken by the path length from the soma");
      }
      if (parameters.containsKey(name) || constants.containsKey(name)) {
        throw new ModelException("two parameters or constants are called '" + name + "'");
      }
      return name;
    }

    private static double finite(String name, double value) {
      if (!Double.isFinite(value)) {
        throw new ModelException(name + " must be a finite number, not " + value);
      }
      return value;
    }

    private static Setup point(Setup setup) {
      if (!(setup.mechanism() instanceof PointMechanism)) {
        throw new ModelException(
            setup, setup.name() + " is spread over the membrane: it is painted, not placed");
      }
      return setup;
    }
  }
}
