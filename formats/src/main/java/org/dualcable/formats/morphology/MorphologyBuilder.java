package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Location;

/** Turns one tree of sections into a morphology: names them, and drops those of no length. */
final class MorphologyBuilder {
  private MorphologyBuilder() {}

  static Morphology of(List<TracedSection> sections, MorphologyInput input) {
    if (sections.stream().allMatch(section -> section.length() == 0)) {
      sections.get(0).becomeSphere();
    }
    List<Branch> branches = new ArrayList<>();
    Map<Long, Location> samples = new HashMap<>();
    Map<String, Integer> counts = new HashMap<>();
    IdentityHashMap<TracedSection, Integer> kept = new IdentityHashMap<>();
    IdentityHashMap<TracedSection, Location> dropped = new IdentityHashMap<>();
    for (TracedSection section : sections) {
      // If the root is dropped, the first branch that is kept starts where it was.
      Integer parent = kept.get(section.parent);
      Location start =
          parent != null
              ? new Location(parent, section.parentX)
              : dropped.getOrDefault(section.parent, new Location(0, 0));
      double[] arcs = section.arcs();
      double length = arcs[arcs.length - 1];
      if (length == 0) {
        dropped.put(section, start);
        section.samples.keySet().forEach(id -> samples.put(id, start));
        continue;
      }
      int index = branches.size();
      String region = section.region();
      String name = region + "[" + (counts.merge(region, 1, Integer::sum) - 1) + "]";
      branches.add(
          new Branch(name, region, index == 0 ? -1 : start.branch(), start.x(), section.points));
      kept.put(section, index);
      section.samples.forEach((id, at) -> samples.put(id, new Location(index, arcs[at] / length)));
    }
    if (branches.isEmpty()) {
      throw input.error(
          "the cell is a single point with no radius; set min_radius (in um) to give it one");
    }
    return new Morphology(branches, samples);
  }
}
