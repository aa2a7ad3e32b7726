import { solveScenario } from "../../solve/solve.ts";
import { answerQuestions } from "./thread-loop.ts";

answerQuestions(solveScenario);
