package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.dualcable.ad.internal.kernel.MethodWriter.C;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.IMUL;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.objectweb.asm.Type;

/** Writes the two classes that run a kernel on one tile of instances: values, then tangents. */
final class KernelWriter {
  /** Seedings in one loop, which share its indices and its compilation. */
  private static final int SEEDINGS_IN_LOOP = 8;

  private final Schedule schedule;
  private final TangentPlan tangents;
  private final int width;
  private final int tile;
  private final int scratch;

  /** Temporaries start at the address {@code scratch}, and each holds {@code tile} instances. */
  KernelWriter(Schedule schedule, TangentPlan tangents, int width, int tile, int scratch) {
    this.schedule = schedule;
    this.tangents = tangents;
    this.width = width;
    this.tile = tile;
    this.scratch = scratch;
  }

  void writeValues(ClassBuilder target) {
    MethodWriter entry = target.method(ClassBuilder.ENTRY, 1);
    int zero = entry.integer(0);
    int wholeVectors = entry.integer(IAND, B, entry.integer(-target.lanes()));
    int methods = 0;
    for (Schedule.Stage stage : schedule.stages()) {
      if (stage instanceof Schedule.Loop loop) {
        String name = "values" + methods++;
        if (tile >= target.lanes()) {
          writeLoop(target.method(name, target.lanes()), loop);
          entry.call(target.name(), name, A, zero, wholeVectors);
        }
        if (target.lanes() > 1) {
          entry.call(ClassBuilder.PLAIN, name, A, wholeVectors, B);
        }
      } else if (stage instanceof Schedule.Call call) {
        entry.call(
            Type.getInternalName(Routines.class),
            call.op().name().toLowerCase(Locale.ROOT),
            entry.integer(address(Storage.scratch(call.firstSlot()))),
            entry.integer(call.rows() * tile),
            zero);
      } else if (stage instanceof Schedule.Custom custom) {
        entry.call(
            Type.getInternalName(Callback.class),
            "run",
            entry.integer(address(Storage.scratch(custom.firstSlot()))),
            entry.integer(IADD, entry.integer(tile << 16), B),
            entry.integer(custom.callback().number));
      }
    }
    finish(entry);
  }

  void writeTangents(ClassBuilder target) {
    MethodWriter entry = target.method(ClassBuilder.ENTRY, 1);
    int zero = entry.integer(0);
    int methods = 0;
    for (List<TangentPlan.Update> updates : tangents.loops()) {
      String name = "tangents" + methods++;
      writeRows(target.method(name, target.lanesForRow(width)), updates);
      entry.call(target.name(), name, A, zero, B);
    }
    List<TangentPlan.Seeding> seedings = tangents.seedings();
    for (int from = 0; from < seedings.size(); from += SEEDINGS_IN_LOOP) {
      int to = Math.min(seedings.size(), from + SEEDINGS_IN_LOOP);
      String name = "seeds" + methods++;
      if (target.lanes() == 1) {
        writeSeedings(target.method(name, 1), seedings.subList(from, to));
      }
      entry.call(ClassBuilder.PLAIN, name, A, zero, B);
    }
    finish(entry);
  }

  /** In this method and the next two, the tile starts at instance A and is worked from B to C. */
  private void writeLoop(MethodWriter code, Schedule.Loop loop) {
    int zero = code.integer(0);
    code.loop(
        B,
        C,
        code.lanes(),
        turn -> {
          int inTile = code.index(turn);
          int instance = code.index(code.integer(IADD, A, turn));
          Function<Expr, Integer> fetch =
              node -> {
                if (node.isConstant()) {
                  return code.constant(node.value());
                }
                Storage place = schedule.place(node);
                return place.kind == Storage.Kind.UNIFORM
                    ? code.broadcast(place.address, zero)
                    : code.load(address(place), pick(place, inTile, instance));
              };
          Map<Expr, Integer> locals = new IdentityHashMap<>();
          for (Schedule.Instruction instruction : loop.instructions()) {
            Expr node = instruction.node();
            Storage target = instruction.target();
            if (target == null) {
              locals.put(node, code.compute(node, locals, fetch));
            } else {
              int number = locals.computeIfAbsent(node, fetch);
              code.store(address(target), pick(target, inTile, instance), number);
            }
          }
        });
    finish(code);
  }

  private void writeRows(MethodWriter code, List<TangentPlan.Update> updates) {
    int rowWidth = code.integer(width);
    code.loop(
        B,
        C,
        1,
        inTile -> {
          int instance = code.integer(IADD, A, inTile);
          Map<TangentPlan.Term, Integer> coefficients = new IdentityHashMap<>();
          for (TangentPlan.Update update : updates) {
            for (TangentPlan.Term term : update.terms()) {
              Storage place = term.coefficient();
              if (place != null) {
                coefficients.put(
                    term, code.broadcast(address(place), pick(place, inTile, instance)));
              }
            }
          }
          int tileRow = code.index(code.integer(IMUL, inTile, rowWidth));
          int row = code.index(code.integer(IMUL, instance, rowWidth));
          code.acrossRow(
              width,
              lane ->
                  writeUpdates(
                      code,
                      updates,
                      coefficients,
                      code.integer(IADD, tileRow, lane),
                      code.integer(IADD, row, lane)));
        });
    finish(code);
  }

  private void writeUpdates(
      MethodWriter code,
      List<TangentPlan.Update> updates,
      Map<TangentPlan.Term, Integer> coefficients,
      int tileRow,
      int row) {
    Map<Integer, Integer> loaded = new HashMap<>();
    for (TangentPlan.Update update : updates) {
      int sum = -1;
      for (TangentPlan.Term term : update.terms()) {
        int index = pick(term.rows(), tileRow, row);
        int tangent = loaded.computeIfAbsent(rowAddress(term.rows()), at -> code.load(at, index));
        Integer coefficient = coefficients.get(term);
        if (coefficient != null && sum >= 0 && !term.singular()) {
          sum = code.apply(Op.FMA, coefficient, tangent, sum);
        } else {
          Op times = term.singular() ? Op.CHAIN : Op.MUL;
          int product = coefficient == null ? tangent : code.apply(times, coefficient, tangent);
          sum = sum < 0 ? product : code.apply(Op.ADD, sum, product);
        }
      }
      sum = sum < 0 ? code.constant(0) : sum;
      code.store(rowAddress(update.target()), pick(update.target(), tileRow, row), sum);
      loaded.put(rowAddress(update.target()), sum);
    }
  }

  private void writeSeedings(MethodWriter code, List<TangentPlan.Seeding> seedings) {
    int rowWidth = code.integer(width);
    code.loop(
        B,
        C,
        1,
        inTile -> {
          int instance = code.integer(IADD, A, inTile);
          int row = code.integer(IMUL, instance, rowWidth);
          for (TangentPlan.Seeding seeding : seedings) {
            Storage place = seeding.coefficient();
            int lane = code.loadPlan(tangents.laneOffset(seeding.seed()), instance);
            int index = code.integer(IADD, row, lane);
            int added = code.load(address(place), pick(place, inTile, instance));

            int rows = seeding.target().address;
            code.store(rows, index, code.apply(Op.ADD, code.load(rows, index), added));
          }
        });
    finish(code);
  }

  /** With few instances, the calls would cost as much as the work. */
  private void finish(MethodWriter code) {
    if (tile < 16) {
      code.finish();
    } else {
      code.finishNeverInlined();
    }
  }

  private int address(Storage place) {
    return place.kind == Storage.Kind.SCRATCH ? scratch + place.address * tile : place.address;
  }

  private int rowAddress(Storage place) {
    return place.kind == Storage.Kind.SCRATCH
        ? scratch + (schedule.slots() + place.address * width) * tile
        : place.address;
  }

  private static int pick(Storage place, int ifScratch, int ifColumn) {
    return place.kind == Storage.Kind.SCRATCH ? ifScratch : ifColumn;
  }
}
