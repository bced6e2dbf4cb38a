export { checkEmpty } from "./tree.ts";
