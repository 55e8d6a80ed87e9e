package org.dualcable.formats.nmodl.internal.syntax;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.ParserRuleContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitAliasContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitConstantContext;
import org.dualcable.mechanisms.Unit;

/** The units of a file: physical constants from its UNITS block, and the units of parameters. */
final class Units {
  /** A multiple of SI base units. As in NEURON, a mole is a pure number. */
  private record Size(double factor, Map<String, Integer> powers) {
    Size times(Size other, int power) {
      Map<String, Integer> product = new HashMap<>(powers);
      other.powers.forEach((base, own) -> product.merge(base, own * power, Integer::sum));
      product.values().removeIf(sum -> sum == 0);
      return new Size(factor * Math.pow(other.factor, power), product);
    }
  }

  private static final Pattern WORD =
      Pattern.compile(
          "([0-9]*\\.?[0-9]+|[0-9]+\\.)([eE][+-]?[0-9]+|[+-][0-9]+)?|([A-Za-z_]+)([0-9]?)|/");
  private static final Set<String> BASES = Set.of("m", "kg", "sec", "coul", "K");
  private static final Map<String, String> DEFINED =
      table(
          """
          pi=3.14159265358979323846, mole=6.02214076e23, avogadro=mole, e=1.602176634e-19 coul,
          faraday=e mole, k=1.380649e-23 joule/K, boltzmann=k, R=k mole, gasconstant=R,
          c=299792458 m/sec, planck=6.62607015e-34 joule sec, hbar=planck/2 pi, coulomb=coul,
          joule=kg m2/sec2, cal=4.1868 joule, volt=joule/coul, amp=coul/sec, ampere=amp,
          farad=coul/volt, ohm=volt/amp, siemens=amp/volt, mho=siemens, degC=K, degK=K, kelvin=K,
          meter=m, cm=0.01 m, micron=1e-6 m, um=micron, liter=0.001 m3, gram=0.001 kg, s=sec,
          second=sec, ms=0.001 sec, mV=0.001 volt, mA=0.001 amp, nA=1e-9 amp""");
  private static final Map<String, String> PREFIXES =
      table(
          """
          mega=1e6, kilo=1e3, deci=0.1, centi=0.01, milli=1e-3, micro=1e-6, nano=1e-9, pico=1e-12,
          femto=1e-15""");

  /** How model files spell what NMODL files spell in many ways. */
  private static final Map<String, String> SPELLINGS =
      table(
          """
          mho=S, siemens=S, mmho=mS, millimho=mS, millisiemens=mS, umho=uS, micromho=uS,
          microsiemens=uS, nanosiemens=nS, picosiemens=pS, milliamp=mA, nanoamp=nA, picoamp=pA,
          millivolt=mV, mv=mV, volt=V, micron=um, micrometer=um, millimolar=mM, micromolar=uM,
          molar=M, sec=s, msec=ms, megohm=Mohm, deg=degC, DegC=degC""");

  private final Map<String, String> aliases = new HashMap<>();

  void alias(UnitAliasContext alias) {
    aliases.put(Syntax.text(alias.unit(0)), Syntax.text(alias.unit(1)));
  }

  /** The value of {@code NAME = (quantity) (unit)} or {@code NAME = number (unit)}. */
  double value(UnitConstantContext constant) {
    if (constant.signed() != null) {
      return Syntax.number(constant.signed(), constant);
    }
    String quantity = Syntax.text(constant.unit(0));
    String unit = Syntax.text(constant.unit(1));
    Size ratio = size(quantity, constant, 0).times(size(unit, constant, 0), -1);
    if (!ratio.powers.isEmpty() || !Double.isFinite(ratio.factor)) {
      throw Syntax.fault(constant, "(" + quantity + ") cannot be expressed in (" + unit + ")");
    }
    return ratio.factor;
  }

  /** A unit as model files write it: {@code /ms-mM} becomes {@code 1/ms/mM}. */
  static Unit of(String text) {
    List<String> above = new ArrayList<>();
    StringBuilder below = new StringBuilder();
    boolean divided = false;
    for (Matcher word = WORD.matcher(text); word.find(); ) {
      String name = word.group(3);
      String spelt =
          name == null ? word.group() : SPELLINGS.getOrDefault(name, name) + word.group(4);
      if (spelt.equals("/")) {
        divided = true;
      } else if (divided) {
        below.append('/').append(spelt);
      } else {
        above.add(spelt);
      }
    }
    return new Unit((above.isEmpty() ? "1" : String.join(" ", above)) + below);
  }

  /** Everything after the first slash divides. */
  private Size size(String text, ParserRuleContext at, int depth) {
    if (!WORD.matcher(text).replaceAll("").matches("[-*\\s]*")) {
      throw Syntax.fault(at, "the unit (" + text + ") is not understood");
    }
    Size size = new Size(1, Map.of());
    int sign = 1;
    for (Matcher word = WORD.matcher(text); word.find(); ) {
      if (word.group(1) != null) {
        String number = word.group().replaceFirst("(?<![eE])([+-])", "e$1");
        size = size.times(new Size(Double.parseDouble(number), Map.of()), sign);
      } else if (word.group(3) != null) {
        int power = word.group(4).isEmpty() ? 1 : Integer.parseInt(word.group(4));
        size = size.times(named(word.group(3), at, depth + 1), sign * power);
      } else {
        sign = -1;
      }
    }
    return size;
  }

  private Size named(String name, ParserRuleContext at, int depth) {
    if (depth > 12) {
      throw Syntax.fault(at, "the unit " + name + " is defined by itself");
    }
    if (BASES.contains(name)) {
      return new Size(1, Map.of(name, 1));
    }
    String definition = DEFINED.getOrDefault(name, aliases.get(name));
    if (definition != null) {
      return size(definition, at, depth);
    }
    for (Map.Entry<String, String> prefix : PREFIXES.entrySet()) {
      if (name.startsWith(prefix.getKey())) {
        return size(prefix.getValue() + " " + name.substring(prefix.getKey().length()), at, depth);
      }
    }
    if (name.endsWith("s")) {
      return named(name.substring(0, name.length() - 1), at, depth);
    }
    throw Syntax.fault(at, "the unit " + name + " is not known");
  }

  private static Map<String, String> table(String pairs) {
    return Pattern.compile(",\\s+")
        .splitAsStream(pairs)
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));
  }
}
