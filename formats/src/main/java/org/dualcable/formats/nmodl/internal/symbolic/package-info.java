/**
 * Algebra on recorded expressions: what their variables stand for ({@code Symbol}), and rewriting
 * that keeps derivatives sound where a rate is 0/0. Start at {@code Singularities}.
 */
package org.dualcable.formats.nmodl.internal.symbolic;
