package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.support.NameList;
import org.jspecify.annotations.Nullable;

/** One mechanism of a group, with its columns. */
public final class Member {
  /** The targets of links that read no state. */
  public static final Group.StateRef VOLTAGE = new Group.StateRef(-1, 0);

  public static final Group.StateRef PEER_VOLTAGE = new Group.StateRef(-1, 1);
  public static final Group.StateRef PLAYED = new Group.StateRef(-1, 2);

  public final String name;
  public final Profile profile;
  public final Dynamics dynamics;
  public final boolean isPoint;

  /** Whether it is a copy of a mechanism at the group's peer; see {@link Links}. */
  public final boolean isMirror;

  public final List<Column> parameters = new ArrayList<>();
  public final List<Column> states = new ArrayList<>();
  public final List<Column> noises = new ArrayList<>();

  /** Each link's target: a state, or one of the three above. */
  public final List<Group.StateRef> links = new ArrayList<>();

  /** Starting values that the model gives, by state. */
  public final Map<Integer, Column> initial = new TreeMap<>();

  public final Column weight;

  /**
   * What this mechanism adds to the time, ms. It holds a switch back while another at the same
   * instant is made, and carries the tangents of a grid that slides.
   */
  public final @Nullable Column timeOffset;

  /** The member at {@code position} in each entry's stack. */
  Member(List<Group.Entry> entries, int position, int count, Columns columns, Set<String> played) {
    Instance first = entries.get(0).stack().get(position);
    name = first.setup.name();
    profile = first.profile;
    dynamics = profile.dynamics();
    isPoint = first.isPoint();
    isMirror = first.isMirror;
    Function<Function<Instance, Quantity>, Column> fixed =
        value ->
            columns.fixed(
                entries,
                entry -> entry.home(position),
                entry -> value.apply(entry.stack().get(position)));
    Mechanism mechanism = profile.mechanism();
    for (int i = 0; i < mechanism.parameters().size(); i++) {
      int index = i;
      parameters.add(fixed.apply(instance -> instance.parameter(index)));
    }
    for (State state : mechanism.states()) {
      if (first.setup.initial().containsKey(state.name())) {
        initial.put(
            states.size(),
            fixed.apply(
                instance -> Objects.requireNonNull(instance.setup.initial().get(state.name()))));
      }
      states.add(columns.add(Column.Kind.STATE, count));
    }
    mechanism.noises().forEach(noise -> noises.add(columns.add(columns.inputKind, count)));
    timeOffset = columns.offsetsTime && readsTime() ? columns.add(columns.inputKind, count) : null;
    for (Link link : first.setup.mechanism().links()) {
      links.add(
          played.contains(name + "." + link.name())
              ? PLAYED
              : resolve(link, entries.get(0), first));
    }
    Column own = isPoint ? fixed.apply(instance -> instance.weight) : columns.zero;
    // A spike brings its own connection's weight to a synapse that is shared.
    weight = profile.superposes() && isPoint ? columns.neverLiteral(own) : own;
  }

  public boolean readsTime() {
    return profile.reads(Signal.TIME) || profile.mechanism() instanceof Playback;
  }

  /** The columns that are set from outside before each step. */
  public List<Column> inputs() {
    return Stream.concat(noises.stream(), Stream.ofNullable(timeOffset)).toList();
  }

  public String stateName(int index) {
    return name + "." + profile.mechanism().states().get(index).name();
  }

  public String parameterName(int index) {
    return name + "." + profile.mechanism().parameters().get(index).name();
  }

  public String linkName(int index) {
    return name + "." + profile.mechanism().links().get(index).name();
  }

  private static Group.StateRef resolve(Link link, Group.Entry entry, Instance reader) {
    String target = reader.target(link);
    boolean isFar = reader.isMirror || Links.isPlaced(target);
    if (Links.variable(target).equals("v")) {
      return isFar ? PEER_VOLTAGE : VOLTAGE;
    }
    List<String> known = new ArrayList<>();
    for (int member = 0; member < entry.stack().size(); member++) {
      Instance other = entry.stack().get(member);
      List<State> states = other.setup.mechanism().states();
      for (int i = 0; other.isMirror == isFar && i < states.size(); i++) {
        known.add(other.setup.name() + "." + states.get(i).name());
        if (known.get(known.size() - 1).equals(Links.variable(target))) {
          return new Group.StateRef(member, i);
        }
      }
    }
    String fault =
        target.isEmpty()
            ? "%s reads %s from another mechanism (a POINTER in NMODL), so it needs links = { %s = \"mechanism.state\" }"
                .formatted(reader.setup.name(), link.name(), link.name())
            : "%s reads %s, which is not a state in its compartment"
                .formatted(reader.setup.name(), target);
    String states = known.isEmpty() ? "there are no states at %s" : "the states at %s are %s";
    throw new ModelException(
        reader.subject,
        fault
            + "; "
            + states.formatted(
                (isFar ? Objects.requireNonNull(entry.peer()) : entry.site()).describe(),
                NameList.list(known)));
  }
}
