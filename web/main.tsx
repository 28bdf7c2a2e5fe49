import "./no-eval.ts";
import "./ui/theme.css";
import "./ui/components.css";
import "./ui/sidebar-layout.css";
import { createRoot } from "react-dom/client";
import { Root } from "./root.tsx";

const root = document.getElementById("root");
if (root) createRoot(root).render(<Root />);
