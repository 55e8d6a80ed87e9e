package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.stimuli.Track;
import org.jspecify.annotations.Nullable;

/**
 * Instances that one formula serves: all compartments with the same mechanisms, or all free point
 * mechanisms of one kind. A compartment's whole membrane is one formula, so ions and links are only
 * its temporaries, and the compiler shares work between mechanisms.
 */
public final class Group {
  /** A site and the mechanisms that the group computes there. */
  public record Entry(Site site, List<Instance> stack) {
    /** Of a point group: the far side of its gap junction or links, if it has one. */
    @Nullable Site peer() {
      return stack.get(stack.size() - 1).peer;
    }

    /** Whose area and ions the member at a position has. */
    Site home(int position) {
      return stack.get(position).isMirror ? Objects.requireNonNull(peer()) : site;
    }

    /** Equal for the entries that one point group can serve. */
    Object shape() {
      List<Object> shape = new ArrayList<>();
      for (Instance instance : stack) {
        shape.add(instance.shape);
        instance.profile.ions().forEach(ion -> shape.add(IonPool.rule(home(0).node.cable, ion)));
      }
      return shape;
    }
  }

  /** A member's state, both by index. */
  public record StateRef(int member, int state) {}

  /** One instance of one member. */
  public record Slot(Group group, int member, int row) {
    /** The waveforms that this instance plays. */
    public List<Track> tracks() {
      Mechanism own = group.entries.get(row).stack.get(member).setup.mechanism();
      return own instanceof Playback playback ? playback.tracks() : List.of();
    }
  }

  public final List<Entry> entries;
  public final int count;

  /** Each instance's node. Those of a membrane group are consecutive. */
  public final int[] nodes;

  /** The nodes on the far side of gap junctions; empty for other groups. */
  public final int[] peers;

  public final boolean isMembrane;

  /** A slice of all voltages for a membrane group, and a gathered copy for a point group. */
  public final Column voltage;

  public final Column peerVoltage;
  public final Column area;
  public final Column diameter;

  /** Those of the mirrors' compartment, in a group that has any; see {@link Links}. */
  public final Column mirrorArea;

  public final Column mirrorDiameter;
  public final Column temperature;
  public final Column cm;
  public final Column initialVoltage;
  public final List<Member> members = new ArrayList<>();
  public final Map<String, IonPool> pools = new LinkedHashMap<>();

  /** The member that gives a patch its voltage; null where the voltage is solved for. */
  public final @Nullable Member idealClamp;

  /** For each variable that is played or balanced, the member that gives its value. */
  public final Map<String, Integer> sources;

  /** A group over those of {@code all} that are simulated, of which there must be some. */
  Group(List<Entry> all, boolean isMembrane, Column voltages, Quantity celsius, Columns columns) {
    this.isMembrane = isMembrane;
    entries = all.stream().filter(entry -> entry.site.isSimulated()).toList();
    count = entries.size();
    nodes = entries.stream().mapToInt(entry -> entry.site.index).toArray();
    boolean isJunction = !isMembrane && entries.get(0).peer() != null;
    peers =
        isJunction
            ? entries.stream().mapToInt(e -> Objects.requireNonNull(e.peer()).index).toArray()
            : new int[0];
    voltage = isMembrane ? voltages.slice(nodes[0], count) : columns.add(Column.Kind.STATE, count);
    peerVoltage = isJunction ? columns.add(Column.Kind.STATE, count) : columns.zero;
    List<Site> sites = all.stream().map(Entry::site).toList();
    Function<Function<Site, Quantity>, Column> fixed =
        value -> columns.fixed(sites, site -> site, value);
    area = fixed.apply(site -> site.node.area);
    diameter = fixed.apply(site -> site.node.diameter);
    temperature = fixed.apply(site -> celsius);
    cm = isMembrane ? fixed.apply(site -> site.setting(Cell.Property.CM, "", 1)) : columns.zero;
    initialVoltage = fixed.apply(site -> site.setting(Cell.Property.V_INIT, "", -65));
    List<Instance> stack = all.get(0).stack;
    boolean hasMirrors = !stack.isEmpty() && stack.get(0).isMirror;
    List<Site> homes = hasMirrors ? all.stream().map(entry -> entry.home(0)).toList() : sites;
    mirrorArea = hasMirrors ? columns.fixed(homes, site -> site, site -> site.node.area) : area;
    mirrorDiameter =
        hasMirrors ? columns.fixed(homes, site -> site, site -> site.node.diameter) : diameter;
    sources = VariableSources.of(all.get(0));
    for (int position = 0; position < stack.size(); position++) {
      members.add(new Member(all, position, count, columns, sources.keySet()));
      for (Ion ion : stack.get(position).profile.ions()) {
        IonPool pool =
            pools.computeIfAbsent(
                ion.name(), unused -> new IonPool(ion, stack, homes, count, columns));
        if (!pool.ion.equals(ion)) {
          throw new ModelException(
              stack.get(position).subject,
              "mechanisms here disagree on the valence of " + ion.name());
        }
      }
      for (int row = 0; (members.get(position).isPoint || !isMembrane) && row < count; row++) {
        entries.get(row).stack.get(position).slot = new Slot(this, position, row);
      }
    }
    idealClamp =
        members.stream()
            .filter(member -> member.profile.mechanism() instanceof CommandElectrode.Ideal)
            .findAny()
            .orElse(null);
  }

  public boolean isJunction() {
    return peers.length > 0;
  }

  public IonPool pool(Object ion) {
    return Objects.requireNonNull(pools.get(((Ion) ion).name()));
  }
}
