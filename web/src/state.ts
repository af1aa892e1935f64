import type { Answer, Cells, Choice, Column, Curve, Note, Progress, Question, Ranks, Role, Rule, Table } from "./protocol";
import { amount } from "./words";

export interface Source {
  name: string;
  data: Uint8Array<ArrayBuffer>;
  origin: "file" | "paste" | "example";
}

/** All that the page shows. Until a new answer comes, the one before stays, and is shown as outdated. */
export interface State {
  source: Source;
  question: Question;
  phase: "reading" | "solving" | "ranking" | "tracing" | "done";
  cells: Cells;
  table?: Table;
  progress?: Progress;
  answer?: Answer;
  /** The choice that is marked: the answer's own, or a runner-up. */
  choice?: Choice;
  ranks?: Ranks;
  curve?: Curve;
  failure?: string;
  downloadNotes?: string[];
}

/** What the parts of the page may ask of it. */
export interface Actions {
  /** Changes the question. While someone types, asking it waits for a pause. */
  change(fields: Partial<Question>, isTyping?: boolean): void;
  stop(): void;
  show(rank: number): void;
  download(kind: "csv" | "xlsx"): void;
  goToRow(number: number, column?: string): void;
}

export function newQuestion(fields: Partial<Question> = {}): Question {
  return {
    goal: "max", capacity: "", minimise: false, unbounded: false,
    value: "", valueTimes: "", weight: "", name: "", quantity: "", required: "", excluded: "", needs: "", conflicts: "",
    sheet: "", separator: "", encoding: "", decimal: "", skipHidden: false, weightFirst: false,
    rules: [], require: [], exclude: [], best: 5, isPatient: false,
    ...structuredClone(fields),
  };
}

let lastRuleId = 0;

export function newRule(fields: Partial<Rule>): Rule {
  lastRuleId++;
  return { id: lastRuleId, kind: "total", amount: "", per: "", where: "", labels: [], sign: "<=", limit: "", item: "", other: "", text: "", ...fields };
}

export function isOutdated(state: State): boolean {
  return state.phase === "reading" || state.phase === "solving";
}

export function isMatch(goal: Question["goal"]): boolean {
  return goal === "exact" || goal === "nearest";
}

export function columnsOf(state: State): Column[] {
  return state.table?.columns ?? [];
}

export function notesOf(state: State): Note[] {
  return state.table?.notes ?? [];
}

export function faultOf(state: State): Note | undefined {
  return notesOf(state).find((note) => note.isError);
}

export function titleOf(column: Column): string {
  if (column.header === "") {
    return `Column ${column.letter}`;
  }
  return column.key === column.letter && column.header !== column.letter ? `${column.header} (${column.letter})` : column.header;
}

export function columnsFor(state: State, role: Role): Column[] {
  const keys = state.table?.roles[role] ?? [];
  return keys.flatMap((key) => columnsOf(state).filter((column) => column.key === key));
}

/** Names the columns that have a role, or returns "" if none has. */
export function roleTitle(state: State, role: Role): string {
  const isProduct = role === "value" && state.question.value !== "" && state.question.valueTimes !== "";
  return columnsFor(state, role).map(titleOf).join(isProduct ? " × " : " less ");
}

export function roleAmount(state: State, role: Role, text: string): string {
  return amount(text, columnsFor(state, role).find((column) => column.currency)?.currency);
}

/** Reports whether the value is a column of its own, and not just the weight again. */
export function hasOwnValue(state: State): boolean {
  return roleTitle(state, "value") !== roleTitle(state, "weight") || !state.table?.roles.value;
}

/** Returns each item's cell in a column. */
export function itemCells(state: State, key: string): string[] {
  const column = columnsOf(state).findIndex((known) => known.key === key);
  return (state.table?.items ?? []).map((position) => state.cells.rows?.[position]?.[column] ?? "");
}

/** Returns the name of the row at a position, or else its number. */
export function rowName(state: State, position: number): string {
  const column = columnsOf(state).findIndex((known) => known.key === state.table?.roles.name?.[0]);
  const name = state.cells.rows?.[position]?.[column] ?? "";
  return name === "" ? `Row ${String(state.cells.numbers?.[position] ?? "")}` : name;
}
