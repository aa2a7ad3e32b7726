import { expect, test } from "vitest";
import { besideFile } from "../../../shared/study/file/file-names.ts";

test.each([
  ["", "C:\\plans\\study.yaml", "C:/plans/study.yaml"],
  ["C:/plans/study.yaml", "..\\data\\load.csv", "C:/data/load.csv"],
  ["C:/plans/study.yaml", "D:\\load.csv", "D:/load.csv"],
  ["//server/share/study.yaml", "load.csv", "//server/share/load.csv"],
  ["", ".\\study.yaml", "study.yaml"],
  ["s3://bucket/a/study.yaml", "../load.csv", "s3://bucket/load.csv"],
])("beside %j, %s is %s", (holder, file, expected) => expect(besideFile(holder, file)).toBe(expected));
