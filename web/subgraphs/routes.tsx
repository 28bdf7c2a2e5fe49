import { Blocks } from "lucide-react";
import { Route } from "wouter";
import type { Section } from "../account/sidebar-layout.tsx";
import { SubgraphPage } from "./history.tsx";
import { Subgraphs } from "./list.tsx";
import { VersionPage } from "./review.tsx";
import "./subgraphs.css";

export const SUBGRAPHS_SECTION: Section = { path: "/subgraphs", label: "Subgraphs", icon: Blocks, page: <Subgraphs /> };

/** The pages below the list. */
export const SUBGRAPH_ROUTES = (
  <>
    <Route path="/subgraphs/:name">{({ name }) => <SubgraphPage name={name} />}</Route>
    <Route path="/subgraphs/:name/:number">{({ name, number }) => <VersionPage name={name} number={number} />}</Route>
  </>
);
