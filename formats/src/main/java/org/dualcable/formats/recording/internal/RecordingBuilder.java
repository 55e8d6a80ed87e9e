package org.dualcable.formats.recording.internal;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.Decimals;
import org.jspecify.annotations.Nullable;

/** A recording while it is being read: its file, its options and what has been found so far. */
public final class RecordingBuilder {
  private static final int MAX_LISTED = 20;

  public final Path file;
  public final ReaderOptions options;
  public final UnitRules units;
  private final Consumer<String> listener;
  private final Set<String> topics = new HashSet<>();
  private final List<SweepLoader> sweeps = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, String> leftOut = new HashMap<>();
  private @Nullable String whyEmpty;
  private @Nullable StimulusFile stimulusFile;
  private boolean sampleRateUsed;

  public RecordingBuilder(Path file, ReaderOptions options, Consumer<String> listener) {
    this.file = file;
    this.options = options;
    this.listener = listener;
    units = new UnitRules(this, options);
    if (options.overridesUnits && options.unit == null && options.timeUnit == null) {
      warn("override_units has no effect without unit or time_unit");
    }
  }

  /** Lists a sweep whose unit the file may state. Its samples are read when they are wanted. */
  public void add(String name, @Nullable SignalUnit stated, StoredSweep stored) {
    SignalUnit unit = units.response(name, stated, stored);
    if (unit != null && !stored.hasSamples()) {
      leaveOut(name, "sweep " + Decimals.quote(name) + " has fewer than two samples");
    } else if (unit != null) {
      sweeps.add(new SweepLoader(this, sweeps.size(), name, unit, stored));
    }
  }

  /** Skips a sweep. The reason becomes an error if the sweep is asked for, or none is left. */
  public void leaveOut(String name, String reason) {
    explainEmpty(reason);
    leftOut.put(name, reason);
    warn("left out: " + reason);
  }

  /** The first reason that is given becomes the error if there is no sweep. */
  public void explainEmpty(String reason) {
    whyEmpty = whyEmpty == null ? reason : whyEmpty;
  }

  public SweepListing finish(String format) {
    if (sweeps.isEmpty()) {
      throw error(requireNonNullElse(whyEmpty, "there are no sweeps of voltage or current"));
    }
    if (options.sampleRateHz > 0 && !sampleRateUsed) {
      warn("sample_rate is not used, since the file has times of its own");
    }
    return new SweepListing(format, sweeps, leftOut);
  }

  /** Takes the stimuli from another file, in place of any that the sweeps have. */
  public void takeStimuliFrom(Function<ReaderOptions, SweepListing> file) {
    stimulusFile = new StimulusFile(file, this, sweeps.get(0));
  }

  int sweepCount() {
    return sweeps.size();
  }

  /** The stimulus of the sweep with this number. */
  @Nullable Knots stimulus(int sweep, StoredSweep stored, Trace response) {
    return stimulusFile == null
        ? stored.stimulus(response)
        : stimulusFile.of(sweep, sweeps.size(), response);
  }

  /** Times in ms at the options' sample rate. */
  public double[] timesAtSampleRate(int samples) {
    sampleRateUsed = true;
    if (options.timeUnit != null) {
      warn("time_unit is not used, since the times come from sample_rate, in Hz");
    }
    return Trace.evenTimes(samples, options.sampleRateHz / 1000);
  }

  public synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** The index of the channel that the options name, or -1 if they name none. */
  public int chosenChannel(List<String> names) {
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
  public void noteChannel(int channel, List<String> names) {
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

  public static String list(List<String> names) {
    return names.stream().limit(MAX_LISTED).map(Decimals::quote).collect(Collectors.joining(", "))
        + (names.size() > MAX_LISTED ? " and " + (names.size() - MAX_LISTED) + " more" : "");
  }

  public void warn(String message) {
    passOn(file + ": " + message);
  }

  /** Takes a warning that names its file already. */
  public void passOn(String warning) {
    if (warnings.add(warning)) {
      listener.accept(warning);
    }
  }

  /** Warns with the first sweep's figures of what is likely to be so in many. */
  public void warnOnce(String topic, String message) {
    if (topics.add(topic)) {
      warn(message);
    }
  }

  public InputException error(String cause) {
    return new InputException(file, cause);
  }

  public InputException error(int line, String cause) {
    return new InputException(file, line, cause);
  }
}
