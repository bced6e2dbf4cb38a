#!/usr/bin/env node
import { launch } from "./launch.ts";

launch(__dirname, require)
  .main(process.argv.slice(2))
  .then((code) => {
    process.exitCode = code;
  });
