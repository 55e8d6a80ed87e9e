package org.dualcable.mechanisms;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.dualcable.ad.Real;

/**
 * A channel, pump or other process that is spread over the membrane. Currents are mA/cm², outward
 * positive. Declare handles as final fields, and write the equations in {@link #define}:
 *
 * <pre>{@code
 * public final class DelayedRectifier extends Mechanism {
 *   final Parameter gbar = parameter("gbar", 0.036, Unit.S_PER_CM2);
 *   final State n = state("n");
 *
 *   public <T extends Real<T>> void define(Membrane<T> m) {
 *     T v = m.voltage();
 *     T alpha = v.add(55).div(-10).exprelr().mul(0.1);
 *     T beta = v.add(65).div(-80).exp().mul(0.125);
 *     m.ohmic(Ion.K, m.get(gbar).mul(m.gate(n, alpha, beta).pow(4)));
 *   }
 * }
 * }</pre>
 *
 * <p>An instance is a description. It holds no values, and any number of compartments, simulations
 * and threads may share it.
 */
public abstract class Mechanism {
  private final String name;
  private final Set<String> names = new HashSet<>();
  private final List<Parameter> parameters = new ArrayList<>();
  private final List<State> states = new ArrayList<>();
  private final List<Link> links = new ArrayList<>();
  private final List<Noise> noises = new ArrayList<>();

  /** Named after its class: {@code DelayedRectifier} becomes {@code delayed_rectifier}. */
  protected Mechanism() {
    String simple = getClass().isAnonymousClass() ? "Anonymous" : getClass().getSimpleName();
    name = simple.replaceAll("([a-z0-9])([A-Z])", "$1_$2").toLowerCase(Locale.ROOT);
  }

  /** With the name that model files and probes use. */
  protected Mechanism(String name) {
    this.name = name;
  }

  /**
   * States the equations. The solver calls this as often as it likes, with numbers of any type, so
   * it must have no effect but on {@code m}.
   */
  public abstract <T extends Real<T>> void define(Membrane<T> m);

  /** Declares a parameter. */
  protected final Parameter parameter(String parameterName, double defaultValue, Unit unit) {
    return declare(parameters, parameterName, new Parameter(parameterName, defaultValue, unit));
  }

  /** Declares a state. */
  protected final State state(String stateName) {
    return declare(states, stateName, new State(stateName, null, false));
  }

  /**
   * Declares the ion's inside concentration as a state, named like {@code cai}. It starts at the
   * cell's value, and every mechanism in the compartment sees it.
   */
  protected final State insideConcentration(Ion ion) {
    return declare(states, ion.name() + "i", new State(ion.name() + "i", ion, false));
  }

  /** The same as {@link #insideConcentration} for the outside, named like {@code ko}. */
  protected final State outsideConcentration(Ion ion) {
    return declare(states, ion.name() + "o", new State(ion.name() + "o", ion, true));
  }

  /** Declares that this reads another mechanism's state, by default {@code mechanism.state}. */
  protected final Link link(String linkName, String defaultTarget) {
    return declare(links, linkName, new Link(linkName, defaultTarget));
  }

  /** Declares a source of noise. */
  protected final Noise noise(String noiseName) {
    return declare(noises, noiseName, new Noise(noiseName));
  }

  /** The name that model files and probes use. */
  public final String name() {
    return name;
  }

  /** The parameters, in the order of their declaration. */
  public final List<Parameter> parameters() {
    return Collections.unmodifiableList(parameters);
  }

  /** The states, in the order of their declaration. */
  public final List<State> states() {
    return Collections.unmodifiableList(states);
  }

  /** The links, in the order of their declaration. */
  public final List<Link> links() {
    return Collections.unmodifiableList(links);
  }

  /** The sources of noise, in the order of their declaration. */
  public final List<Noise> noises() {
    return Collections.unmodifiableList(noises);
  }

  private <H> H declare(List<H> handles, String handleName, H handle) {
    if (!names.add(handleName)) {
      throw new IllegalArgumentException(
          "mechanism %s declares '%s' twice; declare it once, as a field"
              .formatted(name, handleName));
    }
    handles.add(handle);
    return handle;
  }
}
