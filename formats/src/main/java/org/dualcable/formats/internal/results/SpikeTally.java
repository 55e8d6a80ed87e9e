package org.dualcable.formats.internal.results;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.solver.Spike;

/** How many spikes each cell fired, and when the last came. */
public final class SpikeTally implements Serializable {
  private final Map<String, Long> byCell = new TreeMap<>();
  private long total;
  private double lastTime;

  public void add(Spike spike) {
    byCell.merge(spike.cell(), 1L, Long::sum);
    total++;
    lastTime = Math.max(lastTime, spike.time());
  }

  public Map<String, Long> byCell() {
    return Collections.unmodifiableMap(byCell);
  }

  public long total() {
    return total;
  }

  /** In ms; 0 if there was no spike. */
  public double lastTime() {
    return lastTime;
  }
}
