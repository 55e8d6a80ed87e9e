package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.internal.stimuli.VariableSource;

/**
 * Follows the links that leave a compartment, as those of a graded synapse do.
 *
 * <p>The reader becomes one side of a gap junction, so the far voltage is part of the implicit
 * system. A far state is a function of that voltage's past. The reader therefore gets mirrors:
 * copies of the far mechanisms, which see the far voltage and pass no current.
 */
final class Links {
  private Links() {}

  /** Whether a link's target names a place, as in {@code pre.soma(0.5).v}. */
  static boolean isPlaced(String target) {
    return target.contains(").");
  }

  /** A target without its place. */
  static String variable(String target) {
    return isPlaced(target) ? Probe.parse(target).variable() : target;
  }

  /** Gives each reader its peer and mirrors, and says whether a site's stack has changed. */
  static boolean follow(Assembly assembly, Site site) {
    site.points.stream().filter(Instance::readsElsewhere).forEach(it -> join(assembly, site, it));
    if (site.stack.stream().noneMatch(Instance::readsElsewhere)) {
      return false;
    }
    List<Instance> painted = site.stack;
    site.stack = painted.stream().filter(instance -> !instance.readsElsewhere()).toList();
    site.points = new ArrayList<>(site.points);
    for (Instance shared : painted) {
      if (shared.readsElsewhere()) {
        Instance own = new Instance(shared.profile, shared.setup, shared.subject);
        site.points.add(own);
        join(assembly, site, own);
      }
    }
    return true;
  }

  private static void join(Assembly assembly, Site site, Instance reader) {
    List<String> wanted = new ArrayList<>();
    Site peer = null;
    for (Link link : reader.setup.mechanism().links()) {
      String target = reader.target(link);
      if (isPlaced(target)) {
        Site far = assembly.locate(Probe.parse(target).place(), reader.subject);
        refuseIf(peer != null && !far.equals(peer), reader, "can read only one other compartment");
        refuseIf(far.equals(site), reader, "links to its own compartment; leave out the place");
        peer = far;
        wanted.add(variable(target));
      } else {
        refuseIf(
            !target.equals("v"), reader, "reads another compartment, and so only v in its own");
      }
    }
    refuseIf(reader.peer != null, reader, "is a gap junction, and can read no other compartment");
    refuseIf(
        isNamed(site, reader),
        reader,
        "reads another compartment, and so cannot be played or linked to");
    reader.peer = peer;
    if (peer != null) {
      peer.isRead = true;
      reader.mirrors = mirrors(peer, wanted, reader);
    }
    requireFixedIons(site, reader);
  }

  /** The mechanisms that hold the variables, and all that those depend on through ions or links. */
  private static List<Instance> mirrors(Site peer, List<String> variables, Instance reader) {
    List<Instance> there = instances(peer).toList();
    List<Instance> needed = new ArrayList<>();
    there.stream().filter(it -> variables.stream().anyMatch(it::owns)).forEach(needed::add);
    for (int i = 0; i < needed.size(); i++) {
      Instance known = needed.get(i);
      for (Instance other : there) {
        if (!needed.contains(other) && dependsOn(known, other)) {
          needed.add(other);
        }
      }
    }
    List<Instance> mirrors = new ArrayList<>();
    for (Instance original : there) {
      if (needed.contains(original)) {
        refuseIf(
            original.profile.receivesSpikes()
                || !original.profile.events().isEmpty()
                || !original.setup.mechanism().noises().isEmpty()
                || original.setup.mechanism() instanceof VariableSource
                || original.readsElsewhere(),
            reader,
            "reads a state at %s that depends on %s, which has inputs besides the voltage there"
                .formatted(peer.describe(), original.setup.name()));
        Instance mirror = new Instance(original.profile, original.setup, original.subject);
        mirror.isMirror = true;
        mirrors.add(mirror);
      }
    }
    mirrors.sort(Comparator.comparingInt(Instance::turn));
    return mirrors;
  }

  private static boolean dependsOn(Instance one, Instance other) {
    return !Collections.disjoint(one.profile.ions(), other.profile.ions())
        || one.names(other)
        || (other.setup.mechanism() instanceof VariableSource && other.names(one));
  }

  /** A reader is computed apart from its compartment, whose ions it must not need or change. */
  private static void requireFixedIons(Site site, Instance reader) {
    Set<Ion> ions = reader.profile.ions();
    boolean moves =
        instances(site)
            .anyMatch(
                other ->
                    !Collections.disjoint(ions, other.profile.totalsRead())
                        || !Collections.disjoint(ions, other.profile.concentrationIons())
                        || !Collections.disjoint(ions, other.profile.reversalStates().keySet())
                        || other.setup.mechanism().states().stream()
                            .anyMatch(state -> state.ion().filter(ions::contains).isPresent()));
    refuseIf(
        moves || (!ions.isEmpty() && !reader.mirrors.isEmpty()),
        reader,
        "reads another compartment, and so can use an ion only for a fixed reversal potential");
  }

  /** Whether a link or a played variable at the site names the instance. */
  static boolean isNamed(Site site, Instance instance) {
    return instances(site).anyMatch(other -> !other.equals(instance) && other.names(instance));
  }

  private static Stream<Instance> instances(Site site) {
    return Stream.concat(site.stack.stream(), site.points.stream());
  }

  private static void refuseIf(boolean refused, Instance reader, String why) {
    if (refused) {
      throw new ModelException(reader.subject, reader.setup.name() + " " + why);
    }
  }
}
