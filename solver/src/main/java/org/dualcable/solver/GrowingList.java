package org.dualcable.solver;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An immutable list that gives a longer one in constant time. The first list to grow from it shares
 * its array, and writes only past its end; any other takes a copy.
 */
final class GrowingList<E> extends AbstractList<E> implements RandomAccess {
  private final Object[] elements;
  private final AtomicInteger taken;
  private final int size;

  GrowingList() {
    this(new Object[0], new AtomicInteger(), 0);
  }

  private GrowingList(Object[] elements, AtomicInteger taken, int size) {
    this.elements = elements;
    this.taken = taken;
    this.size = size;
  }

  GrowingList<E> plus(E element) {
    boolean shares = size < elements.length && taken.compareAndSet(size, size + 1);
    Object[] longer = shares ? elements : Arrays.copyOf(elements, 2 * size + 1);
    longer[size] = element;
    return new GrowingList<>(longer, shares ? taken : new AtomicInteger(size + 1), size + 1);
  }

  @Override
  @SuppressWarnings("unchecked") // Only plus writes to the array.
  public E get(int index) {
    return (E) elements[Objects.checkIndex(index, size)];
  }

  @Override
  public int size() {
    return size;
  }
}
