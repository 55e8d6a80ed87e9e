// The part of NEURON's model description language that dualcable runs.
grammar Nmodl;

file : declaration* EOF ;

declaration
  : 'NEURON' '{' property* '}'                                        # neuron
  | kind=('PARAMETER' | 'CONSTANT' | 'ASSIGNED' | 'STATE') '{' variable* '}'  # variables
  | 'UNITS' '{' unitDefinition* '}'                                   # unitsBlock
  | 'INDEPENDENT' '{' NAME range ('START' signed)? unit? '}'          # independent
  | 'DEFINE' NAME NUMBER                                              # define
  | 'INCLUDE' STRING                                                  # include
  | 'LOCAL' reference (',' reference)*                                # fileLocals
  | kind=('INITIAL' | 'BREAKPOINT') block                             # entry
  | when=('BEFORE' | 'AFTER') kind=('INITIAL' | 'BREAKPOINT' | 'SOLVE' | NAME) block  # hook
  | 'FUNCTION_TABLE' NAME formals unit?                               # functionTable
  | kind=('DERIVATIVE' | 'KINETIC' | 'LINEAR') NAME block             # system
  | kind=('PROCEDURE' | 'FUNCTION') NAME formals unit? block          # routine
  | 'NET_RECEIVE' formals block                                       # receive
  | VERBATIM                                                          # fileVerbatim
  ;

property
  : kind=('SUFFIX' | 'POINT_PROCESS') NAME                            # title
  | 'USEION' NAME ('READ' read=names)? ('WRITE' write=names)? ('VALENCE' signed)?  # useIon
  | kind=('NONSPECIFIC_CURRENT' | 'ELECTRODE_CURRENT' | 'RANGE' | 'GLOBAL' | 'POINTER') names?
                                                                      # listed
  | 'THREADSAFE' names?                                               # threadSafe
  ;

variable
  : reference ('=' (value=signed | defined=NAME))? range? ('START' first=signed)? unit?
    ('<' signed (',' signed)? '>')?
  ;

unitDefinition
  : unit '=' unit                                                     # unitAlias
  | NAME '=' (signed unit? | unit '->'? unit)                         # unitConstant
  ;

range : 'FROM' signed 'TO' signed ('WITH' (NUMBER | NAME))? ;
names : NAME (',' NAME)* ;
formals : '(' (NAME unit? (',' NAME unit?)*)? ')' ;
signed : ('-' | '+')? NUMBER ;
unit : '(' ~(')' | '}')* ')' ;
reference : NAME ('[' expression ']')? ;
block : '{' statement* '}' ;

statement
  : 'PROTECT'? reference '=' expression                               # assignment
  | NAME '\'' ('[' expression ']')? '=' expression                    # differential
  | call                                                              # callStatement
  | 'LOCAL' reference (',' reference)*                                # localNames
  | conditional                                                       # choice
  | 'FROM' NAME '=' expression 'TO' expression ('BY' expression)? block  # loop
  | ('while' | 'WHILE') '(' expression ')' block                      # whileLoop
  | 'SOLVE' NAME (how=('METHOD' | 'STEADYSTATE') NAME)?               # solve
  | 'TABLE' names? ('DEPEND' names)? 'FROM' expression 'TO' expression 'WITH' (NUMBER | NAME)
                                                                      # table
  | '~' reactants '<->' reactants '(' expression ',' expression ')'   # reaction
  | '~' reactants '->' '(' expression ')'                             # sink
  | '~' reactants '<<' '(' expression ')'                             # flux
  | '~' expression '=' expression                                     # equation
  | 'CONSERVE' reactants '=' expression                               # conserve
  | 'COMPARTMENT' (index=NAME ',')? expression '{' NAME* '}'          # compartment
  | 'INITIAL' block                                                   # connectionInitial
  | 'WATCH' crossing (',' crossing)*                                  # watch
  | 'CONDUCTANCE' NAME ('USEION' NAME)?                               # hint
  | block                                                             # nested
  | VERBATIM                                                          # verbatim
  ;

conditional : ('if' | 'IF') '(' expression ')' block (('else' | 'ELSE') (conditional | block))? ;
crossing : '(' expression ')' expression ;
reactants : reactant ('+' reactant)* ;
reactant : NUMBER? reference ;
call : NAME '(' (expression (',' expression)*)? ')' ;

// NEURON hands expressions to a C compiler, so the precedence is C's, with ^ above all.
expression
  : <assoc=right> expression op='^' expression                        # arithmetic
  | op=('-' | '+' | '!') expression                                   # unary
  | expression op=('*' | '/') expression                              # arithmetic
  | expression op=('+' | '-') expression                              # arithmetic
  | expression op=('<' | '<=' | '>' | '>=') expression                # comparison
  | expression op=('==' | '!=') expression                            # comparison
  | expression op='&&' expression                                     # logic
  | expression op='||' expression                                     # logic
  | '(' expression ')'                                                # group
  | NUMBER unit?                                                      # number
  | STRING                                                            # text
  | call                                                              # callValue
  | reference                                                         # name
  ;

VERBATIM : 'VERBATIM' .*? 'ENDVERBATIM' ;
COMMENT : 'COMMENT' .*? 'ENDCOMMENT' -> skip ;
TITLE : ('TITLE' | 'REPRESENTS') ([ \t:] ~'\n'*)? -> skip ;
REMARK : [:?] ~'\n'* -> skip ;
SWITCH : ('UNITSON' | 'UNITSOFF' | 'MUTEXLOCK' | 'MUTEXUNLOCK') -> skip ;
UNCLOSED : 'VERBATIM' | 'COMMENT' ;
UNSUPPORTED
  : 'ARTIFICIAL_CELL' | 'BBCOREPOINTER' | 'RANDOM' | 'EXTERNAL' | 'NONLINEAR'
  | 'DISCRETE' | 'PARTIAL' | 'FOR_NETCONS' | 'LAG' | 'CONSTRUCTOR'
  | 'DESTRUCTOR' | 'LONGITUDINAL_DIFFUSION' | 'SOLVEFOR' | 'IFERROR' | 'STEPPED' | 'SENS'
  | 'MATCH' | 'FORALL' | 'PLOT' | 'TERMINAL' | 'RESET'
  ;
NAME : [A-Za-z_] [A-Za-z0-9_]* ;
NUMBER : ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)? ;
STRING : '"' ('\\' . | ~["\\\n])* '"' ;
SPACE : [ \t\n\f\u000B\u00A0]+ -> skip ;
OTHER : . ;
