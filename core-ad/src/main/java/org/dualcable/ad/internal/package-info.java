/**
 * Operations and recorded expressions.
 *
 * <p>{@code Op} holds each operation's value and slope, once for all number types; start there.
 * Generic code that runs on {@code Expr} leaves a graph, which {@code Tape} lays out in order, to
 * evaluate, rewrite or differentiate it.
 */
package org.dualcable.ad.internal;
