// Stops a run at a chosen step of writing its lake, with no help from the product. A step is a call that
// changes the lake's folder outside scratch, from the first staged commit on.
//
// Preloaded with `node --require` and KILL_AT_STEP set, it kills the process. Tests also call it in-process.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");

/** For each call, which argument names the file that it changes. */
const TARGETS = {
  writeFileSync: 0,
  mkdirSync: 0,
  rmSync: 0,
  rmdirSync: 0,
  linkSync: 1,
  renameSync: 1,
  copyFileSync: 1,
};

/**
 * Calls `onStep(number, call, path)` before each step, and returns a function that ends the watch.
 * A file's writing is two steps, with half of it on disk at the second.
 */
function watchSteps(onStep, startsAt = /_decant.(staged.|runs.)/) {
  const real = { ...fs };
  let steps = 0;
  let isInStep = false;
  const step = (call, path) => {
    isInStep = true;
    try {
      onStep(++steps, call, path);
    } finally {
      isInStep = false;
    }
  };
  for (const [call, target] of Object.entries(TARGETS)) {
    fs[call] = (...args) => {
      const path = String(args[target]);
      const isIdle = isInStep || (call === "mkdirSync" && fs.existsSync(path));
      if ((steps > 0 || startsAt.test(path)) && !isIdle && !/_decant.scratch/.test(path)) {
        step(call, path);
        if (call === "writeFileSync") {
          real.writeFileSync(path, args[1].slice(0, args[1].length / 2), args[2]);
          step(call, path);
          return real.writeFileSync(path, args[1]);
        }
      }
      return real[call](...args);
    };
  }
  syncBuiltinESMExports();
  return () => {
    for (const call of Object.keys(TARGETS)) fs[call] = real[call];
    syncBuiltinESMExports();
  };
}

if (process.env.KILL_AT_STEP) {
  watchSteps((step) => step === Number(process.env.KILL_AT_STEP) && process.kill(process.pid, "SIGKILL"));
}

module.exports = { watchSteps };
