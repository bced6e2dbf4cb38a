; SMT-LIB: no point of the unit disc has a product of coordinates beyond 0.6.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (<= (+ (* x x) (* y y)) 1))
(assert (or (> (* x y) 0.6) (< (* x y) (- 0.6))))
(check-sat)
