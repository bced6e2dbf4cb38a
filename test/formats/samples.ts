// Small clean files, in ASCII, that between them use most of each format. NOTE marks a place in a comment.
export const SAMPLES = [
  {
    format: "sb",
    fileName: "design.sb",
    keywords: "const var int in let guess minimize subject to sin max pi inf",
    text: `# NOTE
const k = 1/3
var alpha, y in [-5, 2*pi]   # NOTE
int n in [-inf, 10]
let r = alpha^2 + y^-1
guess y = 1.5e-3
minimize r - k*alpha*y +
  max(n, sin(y)) - 0x1.8p1
subject to
  budget: alpha + y >= [0.9, 1.1]
  0 <= alpha*y^10 <= 2
`,
  },
  {
    format: "sb",
    fileName: "control.sb",
    keywords: "var in let margin hurwitz subject to",
    text: `var p, q in [1, 2] # NOTE
let P = s^3 + p*s^2
margin hurwitz(P + q*s + 1/2, s)
subject to
  p - q <= 1
`,
  },
  {
    format: "sb",
    fileName: "system.sb",
    keywords: "var in ode prove quadratically_stable",
    text: `var x, y in [-1, 1] # NOTE
ode x' = -x + y^2
ode y' = -y
prove quadratically_stable
`,
  },
  {
    format: "sb",
    fileName: "equations.sb",
    keywords: "var in unknown guess solve subject to diff integral caputo at gamma",
    text: `var x, t in [0, 1] # NOTE
unknown u(x, t), y(x)
guess y(x) = 1 - x
solve
subject to
  y''(x) + integral(s*y(s), s, 0, x) = gamma(1 + x)
  caputo(u(x, t), t, 1/2) = diff(u(x, t), x, 2)
  diff(u(x, t), x) = 0 at x = 0
`,
  },
  {
    format: "minibex",
    fileName: "chain.bch",
    keywords: "constants variables in function return end minimize constraints for sum sqrt oo pi",
    text: `// NOTE
constants
  alpha in [0.5, 0.6];
  M[2][2] = ((1, 2); (3, -4e-2));
variables
  x[2] in [-pi, oo]; /* NOTE */
  y;
function norm(v[2])
  square = v'*v;
  return sqrt(square);
end
minimize norm(M*x) - alpha*y^2;
constraints
  for i=1:2;
    x(i) <= i*y;
  end
  sum(i=1:2, x(i)^3) >= 1;
end
`,
  },
  {
    format: "mps",
    fileName: "blend.mps",
    keywords: "NAME OBJSENSE MAX ROWS N L G E COLUMNS MARKER INTORG INTEND RHS RANGES BOUNDS UP LO MI ENDATA",
    text: `* NOTE
NAME          blend
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  need
 E  mix
COLUMNS
    alpha     gain      1.5        cap       2
    alpha     mix       -1e-2
    m1        'MARKER'  'INTORG'
    y         gain      -3         need      0.1
    y         mix       1
    m2        'MARKER'  'INTEND'
RHS
    b         cap       10         need      -4
RANGES
    r         cap       6
BOUNDS
 UP bnd       y         7
 LO bnd       y         -2
 MI bnd       alpha
ENDATA
`,
  },
  {
    format: "lp",
    fileName: "blend.lp",
    keywords: "Maximize Subject To Bounds inf free General End",
    text: `\\ NOTE
Maximize
 gain: 1.5 alpha - 3 y
   + z
Subject To
 cap: 2 alpha + y <= 10
 need: 0.1 y - z >= -4
 - 1e-2 alpha + y = 0
Bounds
 -inf <= y <= 7
 z free
General
 y
End
`,
  },
  {
    format: "json",
    fileName: "blend.json",
    keywords: "",
    text: `{
  "optimize": "gain",
  "opType": "max",
  "constraints": {"cap": {"min": 4, "max": 10}, "mix": {"equal": 0}},
  "variables": {
    "alpha": {"gain": 1.5, "cap": 2, "mix": -1e-2},
    "y": {"gain": -3, "mix": 1}
  },
  "ints": {"y": 1},
  "unrestricted": {"alpha": 1}
}
`,
  },
  {
    format: "smtlib",
    fileName: "query.smt2",
    keywords: "set-logic declare-fun declare-const define-fun assert check-sat push Real Bool let ite or distinct sin",
    text: `; NOTE
(set-logic QF_NRA)
(set-info :source |two
lines|)
(declare-fun alpha () Real) ; NOTE
(declare-const p Bool)
(define-fun f ((a Real)) Real (* a (- a 0.5)))
(push 1)
(assert (let ((y (/ 1 alpha))) (or p (<= -2 (f y) (sin y)))))
(assert (>= (ite (distinct alpha 3) alpha (- 1)) 1e-3))
(check-sat)
`,
  },
];
