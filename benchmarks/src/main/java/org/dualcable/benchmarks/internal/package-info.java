/** What the benchmarks share: the printing of their tables. */
package org.dualcable.benchmarks.internal;
