// A generator on an infinite bus, after Patil, Ling and Maciejowski, with a nonlinear and a linear prediction model.
// The states are the rotor angle, the rotor speed, the transient voltage and the field voltage, in radians and per unit.

export const SAMPLE = 0.03;

// The paper's Table I.
const [BASE, BUS, TD0, XD, XD1, XQ, XR] = [100 * Math.PI, 0.90081, 8, 1.81, 0.3, 1.76, 0.475];
const [POWER, KA, TA, H] = [0.9, 200, 0.001, 3.5];
// What it leaves out: the damping constant, the reactance in the q part of the terminal voltage, and the bus voltage
// that the generator sees during the fault. The currents are those of the usual one-axis model.
const [KD, XQ1, FAULTED_BUS] = [10, XQ, 0.5 * BUS];
const [XDR, XQR, XDR1] = [XD + XR, XQ + XR, XD1 + XR];
// The paper's saliency term has the factor Xd - Xd', with which its own equilibrium would deliver 1.34 instead of 0.9.
const SALIENCY = (XD1 - XQ) / (XQR * XDR1);

function electrical([delta, , eq], bus) {
  const [sin, cos] = [Math.sin(delta), Math.cos(delta)];
  const [id, iq] = [(eq - bus * cos) / XDR1, (bus * sin) / XQR];
  return {
    power: (eq * bus * sin) / XDR1 + SALIENCY * bus * bus * cos * sin,
    voltage: Math.hypot(eq - XD1 * id, XQ1 * iq),
    field: eq + (XD - XD1) * id,
  };
}

/** The rest at the nominal power with the paper's transient voltage. It is near the paper's (1.225, 1, 1.023, 2.42). */
export const REST = (() => {
  let [lo, hi] = [1, 1.5];
  for (let k = 0; k < 60; k++) {
    const delta = (lo + hi) / 2;
    [lo, hi] = electrical([delta, 1, 1.023], BUS).power < POWER ? [delta, hi] : [lo, delta];
  }
  return [lo, 1, 1.023, electrical([lo, 1, 1.023], BUS).field];
})();
// The paper's reference of 1 holds this rest only to its four digits, which the gain of 200 would magnify.
const REFERENCE = electrical(REST, BUS).voltage + REST[3] / KA;

function rates(x, u, { power = POWER, bus = BUS }) {
  const now = electrical(x, bus);
  return [
    BASE * (x[1] - 1),
    (power - now.power - KD * (x[1] - 1)) / (2 * H),
    (x[3] - now.field) / TD0,
    (KA * (REFERENCE - now.voltage + u) - x[3]) / TA,
  ];
}

export const SCENARIOS = {
  fault: (t) => (t >= 3 && t < 3.1 ? { bus: FAULTED_BUS } : {}),
  "power-steps": (t) => ({ power: t < 2 ? POWER : t < 5 ? 0.8548 : 1.0258 }),
};

/** The closed loop for `seconds`. The plant takes classical Runge-Kutta steps of 0.5 ms, which its exciter allows. */
export function simulate(controller, scenario, seconds = 10) {
  const STEPS = 60;
  const h = SAMPLE / STEPS;
  const samples = [];
  let x = REST;
  for (let k = 0; k * SAMPLE < seconds; k++) {
    const [a, w, e, f] = x.map((value, i) => value - REST[i]);
    const step = controller.step({ a, w, e, f });
    const u = step.move?.u ?? 0;
    samples.push({ t: k * SAMPLE, x, u, voltage: electrical(x, scenario(k * SAMPLE).bus ?? BUS).voltage, step });
    for (let i = 0; i < STEPS; i++) {
      const slope = (by, along) =>
        rates(
          x.map((value, j) => value + by * along[j]),
          u,
          scenario(k * SAMPLE + (i + 0.5) * h),
        );
      const k1 = slope(0, x);
      const k2 = slope(h / 2, k1);
      const k3 = slope(h / 2, k2);
      const k4 = slope(h, k3);
      x = x.map((value, j) => value + (h / 6) * (k1[j] + 2 * k2[j] + 2 * k3[j] + k4[j]));
    }
  }
  return samples;
}

// The prediction is in a, w, e and f, the distances of the states from the rest. An Euler step of 30 ms would multiply
// an error of the exciter by 1 - 30 = -29. Its lag is solved exactly for the sample instead, which leaves exp(-30) of
// the old field voltage: so that is the exciter's target, and it drives the same sample. The rotor angle moves with the
// new speed, since plain Euler steps make the swing grow.
const COSTS = {
  inputs: { u: ["-0.1", "0.1"] },
  cost: "a^2 + w^2 + e^2 + f^2 + u^2",
  terminalCost: "a^2 + w^2 + e^2 + f^2",
};

function predicted(power, voltage, field) {
  const f = `(${KA}*(u - ${voltage}))`;
  const w = `(w - ${SAMPLE / (2 * H)}*(${power} + ${KD}*w))`;
  return { a: `a + ${SAMPLE * BASE}*${w}`, w, e: `e + ${SAMPLE / TD0}*(${f} - ${field})`, f };
}

export function nonlinearModel(horizon) {
  const rest = electrical(REST, BUS);
  const [sin, cos, eq] = [`sin(a + ${REST[0]})`, `cos(a + ${REST[0]})`, `(e + ${REST[2]})`];
  const power = `(${sin}*(${BUS / XDR1}*${eq} - ${-SALIENCY * BUS * BUS}*${cos}) - ${POWER})`;
  const [vq, vd] = [`(${XR / XDR1}*${eq} + ${(XD1 * BUS) / XDR1}*${cos})`, `(${(XQ1 * BUS) / XQR}*${sin})`];
  const field = `(${XDR / XDR1}*${eq} - ${((XD - XD1) * BUS) / XDR1}*${cos} - ${rest.field})`;
  return { ...COSTS, horizon, next: predicted(power, `(sqrt(${vq}^2 + ${vd}^2) - ${rest.voltage})`, field) };
}

/** The paper's equal weights mostly hold the field voltage still. A cost on the speed, in rad/s, damps the swing instead. */
export function dampingModel(horizon) {
  const swing = `(${BASE}*w)^2`;
  return { ...nonlinearModel(horizon), cost: `${swing} + 30*u^2`, terminalCost: swing };
}

/** The same prediction, linearised at the rest. Each step is then a quadratic program. */
export function linearModel(horizon) {
  const slope = (name, i) => {
    const at = (by) => electrical(REST.with(i, REST[i] + by), BUS)[name];
    return (at(1e-6) - at(-1e-6)) / 2e-6;
  };
  const [power, voltage, field] = ["power", "voltage", "field"].map(
    (name) => `((${slope(name, 0)})*a + (${slope(name, 2)})*e)`,
  );
  return { ...COSTS, horizon, next: predicted(power, voltage, field) };
}
