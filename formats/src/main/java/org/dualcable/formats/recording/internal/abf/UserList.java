package org.dualcable.formats.recording.internal.abf;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dualcable.formats.internal.Decimals;

/**
 * An ABF 2 protocol's list of values for one setting, a value for each sweep.
 *
 * @param setting counts through the epochs' levels, and then through their lengths
 * @param slots the number of epochs that the file's version has room for
 */
record UserList(int setting, int slots, List<Double> values, boolean repeats) {
  static final UserList NONE = new UserList(-1, 0, List.of(), false);

  /** The settings before the levels: these, and a digital pattern for each epoch. */
  private static final int GENERAL_SETTINGS = 11;

  static UserList of(int parameter, int minorVersion, String text, boolean repeats) {
    int slots = minorVersion == 0 ? 10 : 50;
    List<Double> values =
        Arrays.stream(text.split(",")).map(v -> Decimals.parse(v.strip())).toList();
    return new UserList(parameter - GENERAL_SETTINGS - slots, slots, values, repeats);
  }

  boolean isUnderstood() {
    boolean numbers = !values.isEmpty() && values.stream().allMatch(Double::isFinite);
    return equals(NONE) || (numbers && setting >= 0 && setting < 2 * slots);
  }

  IntToDoubleFunction level(int epoch, IntToDoubleFunction unlisted) {
    return !values.isEmpty() && setting == epoch ? this::value : unlisted;
  }

  IntToDoubleFunction length(int epoch, IntToDoubleFunction unlisted) {
    return !values.isEmpty() && setting == slots + epoch ? this::value : unlisted;
  }

  private double value(int sweep) {
    return values.get(repeats ? sweep % values.size() : Math.min(sweep, values.size() - 1));
  }
}
