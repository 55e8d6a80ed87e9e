package org.dualcable.formats.model.internal.reader;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Setup;

/** The mechanisms that a file may name, and the reading of the values that it gives them. */
public final class Setups {
  /** Beside a mechanism's parameters. {@code parameters} holds any whose names are taken. */
  private static final List<String> KEYS = List.of("name", "parameters", "initial", "links");

  private final Scope scope;
  private final Map<String, Mechanism> mechanisms = new LinkedHashMap<>();

  private final Map<Mechanism, LoadedFile> files = new LinkedHashMap<>();
  private final Map<String, ModLibrary> refused = new HashMap<>();

  Setups(Scope scope, List<Mechanism> own) {
    this.scope = scope;
    Catalogue.all().forEach(this::add);
    own.forEach(this::add);
  }

  /** Makes a mechanism known, in place of any of the same name. */
  void add(Mechanism mechanism) {
    mechanisms.put(mechanism.name(), mechanism);
  }

  public void add(LoadedFile file) {
    add(file.mechanism);
    files.put(file.mechanism, file);
    refused.remove(file.mechanism.name());
  }

  /** Makes it an error to use the mechanism of a file that was refused. */
  public void refuse(String name, ModLibrary library) {
    refused.put(name, library);
  }

  public void requireNotRefused(String name, Value place) {
    ModLibrary library = refused.get(name);
    if (library != null) {
      throw place.error(
          "the file of " + name + " is among those that are refused:" + library.refusals());
    }
  }

  public Collection<LoadedFile> files() {
    return files.values();
  }

  /** The NMODL file that a mechanism came from, if it did. */
  public Optional<LoadedFile> fileOf(Mechanism mechanism) {
    return Optional.ofNullable(files.get(mechanism));
  }

  public Collection<Mechanism> all() {
    return mechanisms.values();
  }

  public Setup named(Value name) {
    requireNotRefused(name.string(), name);
    Mechanism mechanism = mechanisms.get(name.string());
    if (mechanism == null) {
      boolean slip = Spelling.nearest(name.string(), mechanisms.keySet()).isPresent();
      throw name.error(
          Spelling.unknown("mechanism", name.string(), mechanisms.keySet())
              + (slip ? "" : ". One of your own needs mod_files, or --mechanisms if it is Java"));
    }
    LoadedFile file = files.get(mechanism);
    if (file != null && !file.declared.missingTables.isEmpty()) {
      String table = file.declared.missingTables.iterator().next();
      throw name.error(
          "FUNCTION_TABLE %s needs values: under [function_tables.%s], write %s = { x = [...], y = [...] }"
              .formatted(table, mechanism.name(), table));
    }
    return Setup.of(mechanism);
  }

  public Setup point(Value name) {
    Setup setup = named(name);
    if (!(setup.mechanism() instanceof PointMechanism)) {
      throw name.error(setup.name() + " is spread over the membrane, so it belongs in a paint");
    }
    return setup;
  }

  /** The setup with the table's values. The table may also have the caller's own keys. */
  public Setup configure(Setup setup, ModelTable table, Collection<String> ownKeys) {
    List<String> names = new ArrayList<>();
    LoadedFile file = files.get(setup.mechanism());
    if (file != null && !file.constants().isEmpty()) {
      file = withConstants(file, table, ownKeys);
      files.put(file.mechanism, file);
      names.addAll(file.constants());
      setup = Setup.of(file.mechanism);
    }
    Mechanism mechanism = setup.mechanism();
    mechanism.parameters().forEach(parameter -> names.add(parameter.name()));
    table.allow(Stream.of(names, ownKeys, KEYS).flatMap(Collection::stream).toList());
    table.table("parameters").allow(names);
    for (Parameter parameter : mechanism.parameters()) {
      String name = parameter.name();
      Optional<Value> value = given(name, table, ownKeys);
      if (value.isPresent()) {
        setup = setup.with(name, scope.profile(value.get(), parameter.unit()));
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
                scope.profile(value, state.ion().isPresent() ? Unit.MM : Scope.ANY_UNIT));
      }
    }
    List<String> links = mechanism.links().stream().map(Link::name).toList();
    for (Value link : table.table("links").allow(links).values()) {
      if (link.name().contains("(")) {
        link.attempt(() -> Probe.parse(link.name()));
      }
      setup = setup.linking(link.key(), link.name());
    }
    return table.has("name") ? setup.named(table.get("name").name()) : setup;
  }

  /** One constant's value may lead to code that needs another. */
  private LoadedFile withConstants(LoadedFile file, ModelTable table, Collection<String> ownKeys) {
    Set<String> done = new HashSet<>();
    while (!done.containsAll(file.constants())) {
      for (String name : file.constants()) {
        Optional<Value> value = given(name, table, ownKeys);
        if (done.add(name) && value.isPresent()) {
          file = file.withConstant(name, scope.number(value.get(), Scope.ANY_UNIT));
        }
      }
    }
    return file;
  }

  private static Optional<Value> given(String name, ModelTable table, Collection<String> ownKeys) {
    ModelTable apart = table.table("parameters");
    boolean taken = ownKeys.contains(name) || KEYS.contains(name);
    if (!taken && table.has(name) && apart.has(name)) {
      throw apart.get(name).error(name + " is given twice");
    }
    return taken || apart.has(name) ? apart.find(name) : table.find(name);
  }
}
