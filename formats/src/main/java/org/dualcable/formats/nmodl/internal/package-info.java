/**
 * The lexer and parser that ANTLR generates from {@code Nmodl.g4}. Each stage that follows has a
 * package below this one.
 */
package org.dualcable.formats.nmodl.internal;
