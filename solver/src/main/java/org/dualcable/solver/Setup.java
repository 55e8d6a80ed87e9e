package org.dualcable.solver;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.catalogue.Catalogue;

/** A mechanism with the values that a model gives it: {@code Setup.of("hh").with("gl", 1e-4)}. */
public final class Setup {
  private final Mechanism mechanism;
  private final String name;
  private final Map<String, Quantity> values;
  private final Map<String, Quantity> initial;
  private final Map<String, String> links;

  private Setup(
      Mechanism mechanism,
      String name,
      Map<String, Quantity> values,
      Map<String, Quantity> initial,
      Map<String, String> links) {
    this.mechanism = mechanism;
    this.name = name;
    this.values = values;
    this.initial = initial;
    this.links = links;
  }

  /** A mechanism with its defaults. */
  public static Setup of(Mechanism mechanism) {
    return new Setup(mechanism, mechanism.name(), Map.of(), Map.of(), Map.of());
  }

  /** A built-in mechanism with its defaults. */
  public static Setup of(String builtIn) {
    return of(Catalogue.get(builtIn));
  }

  /** This setup under another name, so that probes can tell two of one mechanism apart. */
  public Setup named(String other) {
    return new Setup(mechanism, other, values, initial, links);
  }

  /** This setup with a value for one of the mechanism's parameters. */
  public Setup with(String parameter, Quantity value) {
    require("parameter", parameter, mechanism.parameters().stream().map(Parameter::name).toList());
    return new Setup(mechanism, name, plus(values, parameter, value), initial, links);
  }

  /** This setup with a value for one of the mechanism's parameters. */
  public Setup with(String parameter, double value) {
    return with(parameter, Quantity.of(value));
  }

  /** This setup with a state's value at time 0, in place of the mechanism's own. */
  public Setup startingAt(String state, Quantity value) {
    require("state", state, mechanism.states().stream().map(State::name).toList());
    return new Setup(mechanism, name, values, plus(initial, state, value), links);
  }

  /**
   * This setup with one of the mechanism's links pointed at {@code mechanism.state} or {@code v},
   * or at one of those in another compartment, as in {@code pre.soma(0.5).v}.
   */
  public Setup linking(String link, String target) {
    require("link", link, mechanism.links().stream().map(Link::name).toList());
    return new Setup(mechanism, name, values, initial, plus(links, link, target));
  }

  /** The mechanism. */
  public Mechanism mechanism() {
    return mechanism;
  }

  /** The name in probes and links: the mechanism's, unless {@link #named} gave another. */
  public String name() {
    return name;
  }

  /** The parameters that were given a value. */
  public Map<String, Quantity> values() {
    return values;
  }

  /** The states that were given a starting value. */
  public Map<String, Quantity> initial() {
    return initial;
  }

  /** The links that were given a target. */
  public Map<String, String> links() {
    return links;
  }

  private void require(String kind, String wanted, List<String> known) {
    if (!known.contains(wanted)) {
      throw new ModelException(
          "mechanism %s has no %s '%s'; it has %s"
              .formatted(mechanism.name(), kind, wanted, known));
    }
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String key, V value) {
    Map<String, V> larger = new TreeMap<>(map);
    larger.put(key, value);
    return Collections.unmodifiableMap(larger);
  }
}
