package org.dualcable.formats.recording.internal;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column's header, split into its name and the unit at its end. */
public record Heading(String text, String name, @Nullable SignalUnit unit) {
  private static final Pattern BRACKETED =
      Pattern.compile("(.*?)[(\\[{\uFF08](?:in )?([^(\\[{\uFF08]*)[)\\]}\uFF09]");
  private static final Pattern SUFFIXED = Pattern.compile("(.*?)(?:[ _]in)?[ _/.,:-]+(\\p{L}+)");
  private static final Pattern TIME = Pattern.compile("(?i)(t|times?|timestamps?)([ _.]?\\d+)?");
  private static final Pattern CURRENT =
      Pattern.compile("(?i)(i|im|i_?inj|i_?stim|current|stim|stimulus|command)([ _.]?\\d+)?");
  private static final Pattern RATIO = Pattern.compile("(?:(.*?)[ _]+)?(\\p{L}+/[^ _]+)");
  private static final Pattern OTHER_TIMES =
      Pattern.compile("(?i)h|hrs?|hours?|days?|samples?|points?|frames?|ticks?");
  private static final Pattern COMMAND = Pattern.compile("(?i).*(command|cmd).*");
  private static final int MAX_LENGTH = 200;

  public static Heading parse(String text) {
    Heading bare = new Heading(text, text, null);
    if (text.length() > MAX_LENGTH) {
      return bare;
    }
    Matcher bracketed = BRACKETED.matcher(text);
    if (bracketed.matches()) {
      SignalUnit unit = SignalUnit.parse(bracketed.group(2));
      if (TIME.matcher(bracketed.group(1).strip()).matches()
          && OTHER_TIMES.matcher(bracketed.group(2)).matches()) {
        unit = SignalUnit.other(bracketed.group(2));
      }
      return unit == null ? bare : new Heading(text, bracketed.group(1).strip(), unit);
    }
    Matcher ratio = RATIO.matcher(text);
    if (ratio.matches() && SignalUnit.is(SignalUnit.parse(ratio.group(2)), SignalUnit.Kind.OTHER)) {
      String name = requireNonNullElse(ratio.group(1), "");
      // In "V/mV" and "I/pA" the stroke parts a name from its unit.
      if (!name.isEmpty() || ratio.group(2).indexOf('/') > 1) {
        return new Heading(text, name, SignalUnit.other(ratio.group(2)));
      }
    }
    Matcher suffixed = SUFFIXED.matcher(text);
    String name = suffixed.matches() ? suffixed.group(1) : "";
    String symbol = suffixed.matches() ? suffixed.group(2) : text;
    SignalUnit unit = SignalUnit.parse(symbol);
    // One letter is more often a label ("cell A", "soma.v", "V") than a unit.
    boolean label =
        symbol.length() == 1
            && !(symbol.equals("s") && TIME.matcher(name).matches())
            && !(symbol.equals("A") && CURRENT.matcher(name).matches())
            && !(symbol.equals("V") && name.matches("(?i)v[m_\\d]*|.*(voltage|potential)"));
    // In "g_na" the suffix is sodium, not nA.
    boolean word =
        SignalUnit.is(unit, SignalUnit.Kind.CURRENT)
            && symbol.matches("(?i)[mn]a")
            && !symbol.matches("[mn]A")
            && !CURRENT.matcher(name).matches();
    // In "cell_mm" it is more likely someone's initials than a length.
    word |= SignalUnit.is(unit, SignalUnit.Kind.OTHER) && !symbol.matches(".*\\p{Lu}.*");
    return unit == null || label || word ? bare : new Heading(text, name, unit);
  }

  public boolean isTime() {
    return SignalUnit.is(unit, SignalUnit.Kind.TIME) || TIME.matcher(name).matches();
  }

  public boolean isNamedAsCommand() {
    return COMMAND.matcher(name).matches();
  }

  public boolean isNamedAsCurrent() {
    return CURRENT.matcher(name).matches();
  }
}
