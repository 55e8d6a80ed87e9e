package org.dualcable.demos;

import java.util.List;

/** One experiment. {@link Demos} lists them all. */
public interface Demo {
  /** The name on the command line. */
  String name();

  /** What it shows, in one line. */
  String summary();

  /** The numbers that a user may change. */
  default List<Setting> settings() {
    return List.of();
  }

  /** Whether it can run on a reconstruction in place of its own shape. */
  default boolean takesMorphology() {
    return false;
  }

  /** Runs the experiment, and leaves its traces, figures and measurements in {@code run}. */
  void run(DemoRun run);

  /** A number with its default, its default in a quick run, and the range that makes sense. */
  record Setting(String name, String unit, double value, double quick, double min, double max) {
    /** One that a quick run leaves as it is. */
    public Setting(String name, String unit, double value, double min, double max) {
      this(name, unit, value, value, min, max);
    }
  }
}
