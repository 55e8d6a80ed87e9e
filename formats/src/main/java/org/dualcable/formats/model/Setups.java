package org.dualcable.formats.model;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.dualcable.solver.Setup;

/** The mechanisms that a file may name, and the reading of the values that it gives them. */
final class Setups {
  /** Beside a mechanism's parameters. {@code parameters} holds any whose names are taken. */
  private static final List<String> KEYS = List.of("name", "parameters", "initial", "links");

  private final Scope scope;
  private final Map<String, Mechanism> mechanisms = new LinkedHashMap<>();

  Setups(Scope scope, List<Mechanism> own) {
    this.scope = scope;
    Catalogue.all().forEach(this::add);
    own.forEach(this::add);
  }

  /** Makes a mechanism known, in place of any of the same name. */
  void add(Mechanism mechanism) {
    mechanisms.put(mechanism.name(), mechanism);
  }

  Collection<Mechanism> all() {
    return mechanisms.values();
  }

  Setup named(Value name) {
    Mechanism mechanism = mechanisms.get(name.string());
    if (mechanism == null) {
      throw name.error(Spelling.unknown("mechanism", name.string(), mechanisms.keySet()));
    }
    return Setup.of(mechanism);
  }

  Setup point(Value name) {
    Setup setup = named(name);
    if (!(setup.mechanism() instanceof PointMechanism)) {
      throw name.error(setup.name() + " is spread over the membrane, so it belongs in a paint");
    }
    return setup;
  }

  /** The setup with the table's values. The table may also have the caller's own keys. */
  Setup configure(Setup setup, ModelTable table, Collection<String> ownKeys) {
    Mechanism mechanism = setup.mechanism();
    List<String> names = mechanism.parameters().stream().map(Parameter::name).toList();
    table.allow(Stream.of(names, ownKeys, KEYS).flatMap(Collection::stream).toList());
    ModelTable apart = table.table("parameters").allow(names);
    for (Parameter parameter : mechanism.parameters()) {
      String name = parameter.name();
      boolean taken = ownKeys.contains(name) || KEYS.contains(name);
      if (!taken && table.has(name) && apart.has(name)) {
        throw apart.get(name).error(name + " is given twice");
      }
      Optional<Value> value = taken || apart.has(name) ? apart.find(name) : table.find(name);
      if (value.isPresent()) {
        setup = setup.with(name, scope.quantity(value.get(), parameter.unit()));
      }
    }
    ModelTable initial =
        table.table("initial").allow(mechanism.states().stream().map(State::name).toList());
    for (State state : mechanism.states()) {
      if (initial.has(state.name())) {
        Value value = initial.get(state.name());
        setup =
            setup.startingAt(
                state.name(),
                scope.quantity(value, state.ion().isPresent() ? Unit.MM : Scope.ANY_UNIT));
      }
    }
    List<String> links = mechanism.links().stream().map(Link::name).toList();
    for (Value link : table.table("links").allow(links).values()) {
      setup = setup.linking(link.key(), link.name());
    }
    return table.has("name") ? setup.named(table.get("name").name()) : setup;
  }
}
