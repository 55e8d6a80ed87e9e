package org.dualcable.formats.recording;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.Decimals;
import org.jspecify.annotations.Nullable;

/** A recording while it is being read: its file, its options and what has been found so far. */
final class RecordingBuilder {
  private static final int MAX_LISTED = 20;

  final Path file;
  final RecordingOptions options;
  private final List<Sweep> sweeps = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, String> leftOut = new HashMap<>();
  private String whyEmpty = "there are no sweeps of voltage or current";

  RecordingBuilder(Path file, RecordingOptions options) {
    this.file = file;
    this.options = options;
  }

  void add(String name, Trace response, @Nullable Stimulus stimulus) {
    Trace trace = response.finite();
    if (trace.times().length < 2) {
      leaveOut(name, "sweep " + Decimals.quote(name) + " has fewer than two samples");
      return;
    }
    if (trace.times().length < response.times().length) {
      warn("samples that are empty or not finite are left out of their sweeps");
    }
    double[] times = trace.times();
    for (int i = 1; i < times.length; i++) {
      if (!(times[i] > times[i - 1] && Double.isFinite(times[i] - times[i - 1]))) {
        throw error(
            "the times of sweep " + Decimals.quote(name) + " do not increase at sample " + i);
      }
    }
    double junction = options.junctionPotential;
    if (trace.unit().isCurrent()) {
      sweeps.add(new Sweep(name, trace, stimulus == null ? null : stimulus.map(v -> v - junction)));
    } else {
      double[] corrected = Arrays.stream(trace.values()).map(v -> v - junction).toArray();
      sweeps.add(new Sweep(name, new Trace(times, corrected, trace.unit()), stimulus));
    }
  }

  /** Skips a sweep. The reason becomes an error if the sweep is asked for, or none is left. */
  void leaveOut(String name, String reason) {
    if (leftOut.isEmpty()) {
      whyEmpty = reason;
    }
    leftOut.put(name, reason);
    warn("left out: " + reason);
  }

  Recording finish(String format) {
    if (sweeps.isEmpty()) {
      throw error(whyEmpty);
    }
    return new Recording(file, format, sweeps, List.copyOf(warnings), leftOut);
  }

  /** The index of the channel that the options name, or -1 if they name none. */
  int chosenChannel(List<String> names) {
    String wanted = options.channel;
    if (wanted == null) {
      return -1;
    }
    int index = names.indexOf(wanted);
    if (index < 0) {
      index = names.stream().map(name -> Heading.parse(name).name()).toList().indexOf(wanted);
    }
    if (index < 0 && wanted.matches("\\d{1,6}")) {
      index = Integer.parseInt(wanted);
    }
    if (index < 0 || index >= names.size()) {
      throw error(
          "there is no channel \"" + wanted + "\"; counted from 0 there are " + list(names));
    }
    return index;
  }

  /** Tells the user which of several channels was picked for them. */
  void noteChannel(int channel, List<String> names) {
    if (names.size() > 1) {
      warn(
          "channel "
              + channel
              + " of "
              + list(names)
              + " (counted from 0) is read as the response;"
              + " the option channel picks another");
    }
  }

  static String list(List<String> names) {
    return names.stream().limit(MAX_LISTED).map(Decimals::quote).collect(Collectors.joining(", "))
        + (names.size() > MAX_LISTED ? " and " + (names.size() - MAX_LISTED) + " more" : "");
  }

  void warn(String message) {
    warnings.add(file + ": " + message);
  }

  InputException error(String cause) {
    return new InputException(file, cause);
  }

  InputException error(int line, String cause) {
    return new InputException(file, line, cause);
  }
}
