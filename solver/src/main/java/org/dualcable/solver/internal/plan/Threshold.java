package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.List;

/** One of the threshold events of one instance of a mechanism. */
public record Threshold(Group.Slot slot, int event) {
  /** All of a plan's, in an order that only the model decides. */
  public static List<Threshold> of(Plan plan) {
    List<Threshold> all = new ArrayList<>();
    for (List<Site> cell : plan.assembly.sites) {
      for (Site site : cell) {
        for (int member = 0; site.group != null && member < site.stack.size(); member++) {
          for (int event = 0; event < site.stack.get(member).profile.events().size(); event++) {
            all.add(
                new Threshold(
                    new Group.Slot(site.group, member, site.index - site.group.nodes[0]), event));
          }
        }
        for (Instance point : site.points) {
          for (int event = 0;
              point.slot != null && event < point.profile.events().size();
              event++) {
            all.add(new Threshold(point.slot, event));
          }
        }
      }
    }
    return all;
  }

  public Member member() {
    return slot.group().members.get(slot.member());
  }

  /** Whether nothing is joined to its compartment, as fixed steps need. */
  public boolean isAlone(Plan plan) {
    Site site = plan.sites.get(node());
    return plan.assembly.sites.get(site.cell).size() == 1
        && !site.isRead
        && site.points.stream().allMatch(point -> point.peer == null);
  }

  public int node() {
    return slot.group().nodes[slot.row()];
  }

  public boolean emitsSpike() {
    return member().profile.events().get(event).emitsSpike();
  }

  /** Whether it happens at once if a run starts above its level. */
  public boolean firesAtStart() {
    return member().profile.events().get(event).isSpikeReset();
  }

  /** Equal for those that share their formulas. */
  public Object kind() {
    return List.of(member(), event);
  }
}
