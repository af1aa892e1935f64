import ledger from "../../examples/ledger.csv";
import projects from "../../examples/projects.csv";
import roadmap from "../../examples/roadmap.csv";
import stock from "../../examples/stock.csv";
import type { Question } from "./protocol";
import { newRule } from "./state";

export interface Example {
  title: string;
  summary: string;
  file: string;
  text: string;
  question: Partial<Question>;
}

export const examples: Example[] = [
  {
    title: "A town's budget",
    summary: "Which projects do the most good for $250,000?",
    file: "projects.csv",
    text: projects,
    question: { capacity: "$250,000" },
  },
  {
    title: "A product roadmap",
    summary: "A budget, 15 weeks for each team, and features that need others.",
    file: "roadmap.csv",
    text: roadmap,
    question: { capacity: "100000", value: "Benefit", weight: "Cost", needs: "Needs", rules: [newRule({ amount: "Weeks", per: "Team", limit: "15" })] },
  },
  {
    title: "Filling an order",
    summary: "What is the cheapest way to load 1,000 kg from stock?",
    file: "stock.csv",
    text: stock,
    question: { goal: "cover", capacity: "1000" },
  },
  {
    title: "Matching a payment",
    summary: "Which invoices add up to 1,500.00, and is that the only way?",
    file: "ledger.csv",
    text: ledger,
    question: { goal: "exact", capacity: "1500.00" },
  },
];
