package org.dualcable.formats.nmodl.internal.syntax;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.antlr.v4.runtime.Token;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UseIonContext;

/**
 * The charges of ions. As in NEURON, which compiles a folder at once, one file may give a VALENCE
 * for all: one that is read with it, or else any that lies beside it.
 */
public final class Valences {
  private final Map<String, Integer> known = new HashMap<>(Map.of("na", 1, "k", 1, "ca", 2));
  private final Set<Path> folders = new LinkedHashSet<>();

  /** Notes those that a file states. */
  public synchronized void add(Path file, List<DeclarationContext> declarations) {
    folders.add(file.toAbsolutePath().getParent());
    for (UseIonContext use : Syntax.find(declarations, UseIonContext.class)) {
      if (use.signed() != null) {
        known.putIfAbsent(use.NAME().getText(), IonUse.valence(use));
      }
    }
  }

  synchronized Optional<Integer> of(String ion) {
    if (!known.containsKey(ion)) {
      folders.forEach(this::search);
      folders.clear();
    }
    return Optional.ofNullable(known.get(ion));
  }

  /** By their words alone, since a file that is refused counts too. */
  private void search(Path folder) {
    List<Path> files;
    try {
      files = ModFolder.filesIn(folder);
    } catch (InputException noSiblings) {
      return;
    }
    for (Path file : files) {
      List<String> words = Syntax.tokensIfReadable(file).stream().map(Token::getText).toList();
      String ion = "";
      for (int i = 0; i + 2 < words.size(); i++) {
        String next = words.get(i + 1);
        String number = next.matches("[-+]") ? next + words.get(i + 2) : next;
        if (words.get(i).equals("USEION")) {
          ion = next;
        } else if (words.get(i).equals("VALENCE") && number.matches("[-+]?\\d{1,3}(\\.0*)?")) {
          known.putIfAbsent(ion, (int) Double.parseDouble(number));
        }
      }
    }
  }
}
