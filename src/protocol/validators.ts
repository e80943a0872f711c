// Written by `npm run generate` from spec/schemas/messages.schema.json, with ajv (MIT licence).
// @ts-nocheck
import type { ErrorObject } from "ajv";
import type { Messages } from "./messages.js";

type Validator = ((value: unknown) => boolean) & { errors?: ErrorObject[] | null };

const RsaPublicKey = validate21;
const schema32 = {"description":"An RSA public key. certificates.md bounds n and e.","type":"object","required":["algorithm","n","e"],"properties":{"algorithm":{"const":"RS"},"n":{"$ref":"#/$defs/Decimal"},"e":{"$ref":"#/$defs/Decimal"}}};
const schema33 = {"description":"A positive integer in decimal, with no leading zero.","type":"string","pattern":"^[1-9][0-9]*$","maxLength":1234};
const func1 = function ucs2length(str) {
    const len = str.length;
    let length = 0;
    let pos = 0;
    let value;
    while (pos < len) {
        length++;
        value = str.charCodeAt(pos++);
        if (value >= 0xd800 && value <= 0xdbff && pos < len) {
            // high surrogate, and there is a next character
            value = str.charCodeAt(pos);
            if ((value & 0xfc00) === 0xdc00)
                pos++; // low surrogate
        }
    }
    return length;
};
const pattern4 = new RegExp("^[1-9][0-9]*$", "u");

function validate21(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate21.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.algorithm === undefined) && (missing0 = "algorithm")) || ((data.n === undefined) && (missing0 = "n"))) || ((data.e === undefined) && (missing0 = "e"))){
validate21.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.algorithm !== undefined){
const _errs1 = errors;
if("RS" !== data.algorithm){
validate21.errors = [{instancePath:instancePath+"/algorithm",schemaPath:"#/properties/algorithm/const",keyword:"const",params:{allowedValue: "RS"},message:"must be equal to constant"}];
return false;
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.n !== undefined){
let data1 = data.n;
const _errs2 = errors;
const _errs3 = errors;
if(errors === _errs3){
if(typeof data1 === "string"){
if(func1(data1) > 1234){
validate21.errors = [{instancePath:instancePath+"/n",schemaPath:"#/$defs/Decimal/maxLength",keyword:"maxLength",params:{limit: 1234},message:"must NOT have more than 1234 characters"}];
return false;
}
else {
if(!pattern4.test(data1)){
validate21.errors = [{instancePath:instancePath+"/n",schemaPath:"#/$defs/Decimal/pattern",keyword:"pattern",params:{pattern: "^[1-9][0-9]*$"},message:"must match pattern \""+"^[1-9][0-9]*$"+"\""}];
return false;
}
}
}
else {
validate21.errors = [{instancePath:instancePath+"/n",schemaPath:"#/$defs/Decimal/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs2 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.e !== undefined){
let data2 = data.e;
const _errs5 = errors;
const _errs6 = errors;
if(errors === _errs6){
if(typeof data2 === "string"){
if(func1(data2) > 1234){
validate21.errors = [{instancePath:instancePath+"/e",schemaPath:"#/$defs/Decimal/maxLength",keyword:"maxLength",params:{limit: 1234},message:"must NOT have more than 1234 characters"}];
return false;
}
else {
if(!pattern4.test(data2)){
validate21.errors = [{instancePath:instancePath+"/e",schemaPath:"#/$defs/Decimal/pattern",keyword:"pattern",params:{pattern: "^[1-9][0-9]*$"},message:"must match pattern \""+"^[1-9][0-9]*$"+"\""}];
return false;
}
}
}
else {
validate21.errors = [{instancePath:instancePath+"/e",schemaPath:"#/$defs/Decimal/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs5 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate21.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate21.errors = vErrors;
return errors === 0;
}
validate21.evaluated = {"props":{"algorithm":true,"n":true,"e":true},"dynamicProps":false,"dynamicItems":false};

const Credentials = validate22;
const schema35 = {"description":"A credential record: exactly one of srp and token.","type":"object","required":["kdf","WSUK"],"properties":{"kdf":{"$ref":"#/$defs/Kdf"},"WSUK":{"$ref":"#/$defs/WrappedKey"},"srp":{"description":"The salt and the verifier.","type":"object","required":["s","v"],"properties":{"s":{"$ref":"#/$defs/Bytes32"},"v":{"$ref":"#/$defs/Bytes256"}}},"token":{"description":"H(S1).","type":"object","required":["hash"],"properties":{"hash":{"$ref":"#/$defs/Bytes32"}}}},"oneOf":[{"required":["srp"]},{"required":["token"]}]};
const schema36 = {"description":"The name of a KDF.","enum":["test","standard","strong","external"]};
const schema37 = {"description":"WSUK: 81 bytes in the hmac form, 49 in the bare form.","type":"string","pattern":"^(01[0-9a-f]{160}|02[0-9a-f]{96})$"};
const schema38 = {"description":"32 bytes as lower-case hex.","type":"string","pattern":"^[0-9a-f]{64}$"};
const schema39 = {"description":"256 bytes as lower-case hex.","type":"string","pattern":"^[0-9a-f]{512}$"};
const pattern6 = new RegExp("^(01[0-9a-f]{160}|02[0-9a-f]{96})$", "u");
const pattern7 = new RegExp("^[0-9a-f]{64}$", "u");
const pattern8 = new RegExp("^[0-9a-f]{512}$", "u");

function validate22(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate22.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
const _errs1 = errors;
let valid0 = false;
let passing0 = null;
const _errs2 = errors;
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.srp === undefined) && (missing0 = "srp")){
const err0 = {instancePath,schemaPath:"#/oneOf/0/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"};
if(vErrors === null){
vErrors = [err0];
}
else {
vErrors.push(err0);
}
errors++;
}
}
var _valid0 = _errs2 === errors;
if(_valid0){
valid0 = true;
passing0 = 0;
}
const _errs3 = errors;
if(data && typeof data == "object" && !Array.isArray(data)){
let missing1;
if((data.token === undefined) && (missing1 = "token")){
const err1 = {instancePath,schemaPath:"#/oneOf/1/required",keyword:"required",params:{missingProperty: missing1},message:"must have required property '"+missing1+"'"};
if(vErrors === null){
vErrors = [err1];
}
else {
vErrors.push(err1);
}
errors++;
}
}
var _valid0 = _errs3 === errors;
if(_valid0 && valid0){
valid0 = false;
passing0 = [passing0, 1];
}
else {
if(_valid0){
valid0 = true;
passing0 = 1;
}
}
if(!valid0){
const err2 = {instancePath,schemaPath:"#/oneOf",keyword:"oneOf",params:{passingSchemas: passing0},message:"must match exactly one schema in oneOf"};
if(vErrors === null){
vErrors = [err2];
}
else {
vErrors.push(err2);
}
errors++;
validate22.errors = vErrors;
return false;
}
else {
errors = _errs1;
if(vErrors !== null){
if(_errs1){
vErrors.length = _errs1;
}
else {
vErrors = null;
}
}
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing2;
if(((data.kdf === undefined) && (missing2 = "kdf")) || ((data.WSUK === undefined) && (missing2 = "WSUK"))){
validate22.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing2},message:"must have required property '"+missing2+"'"}];
return false;
}
else {
if(data.kdf !== undefined){
let data0 = data.kdf;
const _errs4 = errors;
if(!((((data0 === "test") || (data0 === "standard")) || (data0 === "strong")) || (data0 === "external"))){
validate22.errors = [{instancePath:instancePath+"/kdf",schemaPath:"#/$defs/Kdf/enum",keyword:"enum",params:{allowedValues: schema36.enum},message:"must be equal to one of the allowed values"}];
return false;
}
var valid1 = _errs4 === errors;
}
else {
var valid1 = true;
}
if(valid1){
if(data.WSUK !== undefined){
let data1 = data.WSUK;
const _errs6 = errors;
const _errs7 = errors;
if(errors === _errs7){
if(typeof data1 === "string"){
if(!pattern6.test(data1)){
validate22.errors = [{instancePath:instancePath+"/WSUK",schemaPath:"#/$defs/WrappedKey/pattern",keyword:"pattern",params:{pattern: "^(01[0-9a-f]{160}|02[0-9a-f]{96})$"},message:"must match pattern \""+"^(01[0-9a-f]{160}|02[0-9a-f]{96})$"+"\""}];
return false;
}
}
else {
validate22.errors = [{instancePath:instancePath+"/WSUK",schemaPath:"#/$defs/WrappedKey/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid1 = _errs6 === errors;
}
else {
var valid1 = true;
}
if(valid1){
if(data.srp !== undefined){
let data2 = data.srp;
const _errs9 = errors;
if(errors === _errs9){
if(data2 && typeof data2 == "object" && !Array.isArray(data2)){
let missing3;
if(((data2.s === undefined) && (missing3 = "s")) || ((data2.v === undefined) && (missing3 = "v"))){
validate22.errors = [{instancePath:instancePath+"/srp",schemaPath:"#/properties/srp/required",keyword:"required",params:{missingProperty: missing3},message:"must have required property '"+missing3+"'"}];
return false;
}
else {
if(data2.s !== undefined){
let data3 = data2.s;
const _errs11 = errors;
const _errs12 = errors;
if(errors === _errs12){
if(typeof data3 === "string"){
if(!pattern7.test(data3)){
validate22.errors = [{instancePath:instancePath+"/srp/s",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate22.errors = [{instancePath:instancePath+"/srp/s",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid4 = _errs11 === errors;
}
else {
var valid4 = true;
}
if(valid4){
if(data2.v !== undefined){
let data4 = data2.v;
const _errs14 = errors;
const _errs15 = errors;
if(errors === _errs15){
if(typeof data4 === "string"){
if(!pattern8.test(data4)){
validate22.errors = [{instancePath:instancePath+"/srp/v",schemaPath:"#/$defs/Bytes256/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{512}$"},message:"must match pattern \""+"^[0-9a-f]{512}$"+"\""}];
return false;
}
}
else {
validate22.errors = [{instancePath:instancePath+"/srp/v",schemaPath:"#/$defs/Bytes256/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid4 = _errs14 === errors;
}
else {
var valid4 = true;
}
}
}
}
else {
validate22.errors = [{instancePath:instancePath+"/srp",schemaPath:"#/properties/srp/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
var valid1 = _errs9 === errors;
}
else {
var valid1 = true;
}
if(valid1){
if(data.token !== undefined){
let data5 = data.token;
const _errs17 = errors;
if(errors === _errs17){
if(data5 && typeof data5 == "object" && !Array.isArray(data5)){
let missing4;
if((data5.hash === undefined) && (missing4 = "hash")){
validate22.errors = [{instancePath:instancePath+"/token",schemaPath:"#/properties/token/required",keyword:"required",params:{missingProperty: missing4},message:"must have required property '"+missing4+"'"}];
return false;
}
else {
if(data5.hash !== undefined){
let data6 = data5.hash;
const _errs20 = errors;
if(errors === _errs20){
if(typeof data6 === "string"){
if(!pattern7.test(data6)){
validate22.errors = [{instancePath:instancePath+"/token/hash",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate22.errors = [{instancePath:instancePath+"/token/hash",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
}
else {
validate22.errors = [{instancePath:instancePath+"/token",schemaPath:"#/properties/token/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
var valid1 = _errs17 === errors;
}
else {
var valid1 = true;
}
}
}
}
}
}
else {
validate22.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate22.errors = vErrors;
return errors === 0;
}
validate22.evaluated = {"props":{"kdf":true,"WSUK":true,"srp":true,"token":true},"dynamicProps":false,"dynamicItems":false};

const Empty = validate23;
const schema41 = {"description":"An object with no field of its own.","type":"object"};

function validate23(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate23.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(!(data && typeof data == "object" && !Array.isArray(data))){
validate23.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
validate23.errors = vErrors;
return errors === 0;
}
validate23.evaluated = {"dynamicProps":false,"dynamicItems":false};

const Problem = validate24;
const schema42 = {"description":"An RFC 9457 problem. Programs read code.","type":"object","required":["status","code"],"properties":{"type":{"type":"string"},"title":{"type":"string"},"status":{"type":"integer","minimum":400,"maximum":599},"code":{"type":"string"},"detail":{"type":"string"}}};

function validate24(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate24.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.status === undefined) && (missing0 = "status")) || ((data.code === undefined) && (missing0 = "code"))){
validate24.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.type !== undefined){
const _errs1 = errors;
if(typeof data.type !== "string"){
validate24.errors = [{instancePath:instancePath+"/type",schemaPath:"#/properties/type/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.title !== undefined){
const _errs3 = errors;
if(typeof data.title !== "string"){
validate24.errors = [{instancePath:instancePath+"/title",schemaPath:"#/properties/title/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid0 = _errs3 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.status !== undefined){
let data2 = data.status;
const _errs5 = errors;
if(!(((typeof data2 == "number") && (!(data2 % 1) && !isNaN(data2))) && (isFinite(data2)))){
validate24.errors = [{instancePath:instancePath+"/status",schemaPath:"#/properties/status/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs5){
if((typeof data2 == "number") && (isFinite(data2))){
if(data2 > 599 || isNaN(data2)){
validate24.errors = [{instancePath:instancePath+"/status",schemaPath:"#/properties/status/maximum",keyword:"maximum",params:{comparison: "<=", limit: 599},message:"must be <= 599"}];
return false;
}
else {
if(data2 < 400 || isNaN(data2)){
validate24.errors = [{instancePath:instancePath+"/status",schemaPath:"#/properties/status/minimum",keyword:"minimum",params:{comparison: ">=", limit: 400},message:"must be >= 400"}];
return false;
}
}
}
}
var valid0 = _errs5 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.code !== undefined){
const _errs7 = errors;
if(typeof data.code !== "string"){
validate24.errors = [{instancePath:instancePath+"/code",schemaPath:"#/properties/code/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid0 = _errs7 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.detail !== undefined){
const _errs9 = errors;
if(typeof data.detail !== "string"){
validate24.errors = [{instancePath:instancePath+"/detail",schemaPath:"#/properties/detail/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid0 = _errs9 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
}
}
else {
validate24.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate24.errors = vErrors;
return errors === 0;
}
validate24.evaluated = {"props":{"type":true,"title":true,"status":true,"code":true,"detail":true},"dynamicProps":false,"dynamicItems":false};

const Discovery = validate25;
const schema43 = {"description":"GET /.well-known/keywrap.","type":"object","required":["versions","methods","wraps","kdfs","issuer","lifetimes","limits"],"properties":{"versions":{"description":"The protocol versions on offer.","type":"array","minItems":1,"items":{"type":"integer"}},"methods":{"description":"Of srp-rfc5054, srp-plain-k and token, those on offer.","type":"array","minItems":1,"items":{"type":"string"}},"wraps":{"description":"The forms of WSUK that the server stores: hmac, and perhaps bare.","type":"array","minItems":1,"items":{"type":"string"},"contains":{"const":"hmac"}},"kdfs":{"description":"The KDF names that the server stores: standard, and perhaps others.","type":"array","minItems":1,"items":{"type":"string"},"contains":{"const":"standard"}},"issuer":{"description":"The iss of this server's certificates.","type":"string","minLength":1},"lifetimes":{"description":"How long things last, counted from when they were made.","type":"object","required":["handshakeSeconds","loginSeconds","codeSeconds","certificateSeconds"],"properties":{"handshakeSeconds":{"type":"integer","minimum":30,"maximum":3600},"loginSeconds":{"type":"integer","minimum":300,"maximum":2592000},"codeSeconds":{"type":"integer","minimum":300,"maximum":604800},"certificateSeconds":{"type":"integer","minimum":60,"maximum":86400}}},"limits":{"description":"What the server accepts.","type":"object","required":["bodyBytes","addresses"],"properties":{"bodyBytes":{"description":"The largest request body.","type":"integer","minimum":8192,"maximum":16777216},"addresses":{"description":"The most addresses of one account, verified or not.","type":"integer","minimum":4,"maximum":1000}}}}};

function validate25(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate25.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((((((data.versions === undefined) && (missing0 = "versions")) || ((data.methods === undefined) && (missing0 = "methods"))) || ((data.wraps === undefined) && (missing0 = "wraps"))) || ((data.kdfs === undefined) && (missing0 = "kdfs"))) || ((data.issuer === undefined) && (missing0 = "issuer"))) || ((data.lifetimes === undefined) && (missing0 = "lifetimes"))) || ((data.limits === undefined) && (missing0 = "limits"))){
validate25.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.versions !== undefined){
let data0 = data.versions;
const _errs1 = errors;
if(errors === _errs1){
if(Array.isArray(data0)){
if(data0.length < 1){
validate25.errors = [{instancePath:instancePath+"/versions",schemaPath:"#/properties/versions/minItems",keyword:"minItems",params:{limit: 1},message:"must NOT have fewer than 1 items"}];
return false;
}
else {
var valid1 = true;
const len0 = data0.length;
for(let i0=0; i0<len0; i0++){
let data1 = data0[i0];
const _errs3 = errors;
if(!(((typeof data1 == "number") && (!(data1 % 1) && !isNaN(data1))) && (isFinite(data1)))){
validate25.errors = [{instancePath:instancePath+"/versions/" + i0,schemaPath:"#/properties/versions/items/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
var valid1 = _errs3 === errors;
if(!valid1){
break;
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/versions",schemaPath:"#/properties/versions/type",keyword:"type",params:{type: "array"},message:"must be array"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.methods !== undefined){
let data2 = data.methods;
const _errs5 = errors;
if(errors === _errs5){
if(Array.isArray(data2)){
if(data2.length < 1){
validate25.errors = [{instancePath:instancePath+"/methods",schemaPath:"#/properties/methods/minItems",keyword:"minItems",params:{limit: 1},message:"must NOT have fewer than 1 items"}];
return false;
}
else {
var valid2 = true;
const len1 = data2.length;
for(let i1=0; i1<len1; i1++){
const _errs7 = errors;
if(typeof data2[i1] !== "string"){
validate25.errors = [{instancePath:instancePath+"/methods/" + i1,schemaPath:"#/properties/methods/items/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid2 = _errs7 === errors;
if(!valid2){
break;
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/methods",schemaPath:"#/properties/methods/type",keyword:"type",params:{type: "array"},message:"must be array"}];
return false;
}
}
var valid0 = _errs5 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.wraps !== undefined){
let data4 = data.wraps;
const _errs9 = errors;
if(errors === _errs9){
if(Array.isArray(data4)){
if(data4.length < 1){
validate25.errors = [{instancePath:instancePath+"/wraps",schemaPath:"#/properties/wraps/minItems",keyword:"minItems",params:{limit: 1},message:"must NOT have fewer than 1 items"}];
return false;
}
else {
var valid3 = true;
const len2 = data4.length;
for(let i2=0; i2<len2; i2++){
const _errs11 = errors;
if(typeof data4[i2] !== "string"){
validate25.errors = [{instancePath:instancePath+"/wraps/" + i2,schemaPath:"#/properties/wraps/items/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid3 = _errs11 === errors;
if(!valid3){
break;
}
}
if(valid3){
const _errs13 = errors;
const len3 = data4.length;
for(let i3=0; i3<len3; i3++){
const _errs14 = errors;
if("hmac" !== data4[i3]){
const err0 = {instancePath:instancePath+"/wraps/" + i3,schemaPath:"#/properties/wraps/contains/const",keyword:"const",params:{allowedValue: "hmac"},message:"must be equal to constant"};
if(vErrors === null){
vErrors = [err0];
}
else {
vErrors.push(err0);
}
errors++;
}
var valid4 = _errs14 === errors;
if(valid4){
break;
}
}
if(!valid4){
validate25.errors = [{instancePath:instancePath+"/wraps",schemaPath:"#/properties/wraps/contains",keyword:"contains",params:{minContains: 1},message:"must contain at least 1 valid item(s)"}];
return false;
}
else {
errors = _errs13;
if(vErrors !== null){
if(_errs13){
vErrors.length = _errs13;
}
else {
vErrors = null;
}
}
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/wraps",schemaPath:"#/properties/wraps/type",keyword:"type",params:{type: "array"},message:"must be array"}];
return false;
}
}
var valid0 = _errs9 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.kdfs !== undefined){
let data7 = data.kdfs;
const _errs15 = errors;
if(errors === _errs15){
if(Array.isArray(data7)){
if(data7.length < 1){
validate25.errors = [{instancePath:instancePath+"/kdfs",schemaPath:"#/properties/kdfs/minItems",keyword:"minItems",params:{limit: 1},message:"must NOT have fewer than 1 items"}];
return false;
}
else {
var valid5 = true;
const len4 = data7.length;
for(let i4=0; i4<len4; i4++){
const _errs17 = errors;
if(typeof data7[i4] !== "string"){
validate25.errors = [{instancePath:instancePath+"/kdfs/" + i4,schemaPath:"#/properties/kdfs/items/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid5 = _errs17 === errors;
if(!valid5){
break;
}
}
if(valid5){
const _errs19 = errors;
const len5 = data7.length;
for(let i5=0; i5<len5; i5++){
const _errs20 = errors;
if("standard" !== data7[i5]){
const err1 = {instancePath:instancePath+"/kdfs/" + i5,schemaPath:"#/properties/kdfs/contains/const",keyword:"const",params:{allowedValue: "standard"},message:"must be equal to constant"};
if(vErrors === null){
vErrors = [err1];
}
else {
vErrors.push(err1);
}
errors++;
}
var valid6 = _errs20 === errors;
if(valid6){
break;
}
}
if(!valid6){
validate25.errors = [{instancePath:instancePath+"/kdfs",schemaPath:"#/properties/kdfs/contains",keyword:"contains",params:{minContains: 1},message:"must contain at least 1 valid item(s)"}];
return false;
}
else {
errors = _errs19;
if(vErrors !== null){
if(_errs19){
vErrors.length = _errs19;
}
else {
vErrors = null;
}
}
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/kdfs",schemaPath:"#/properties/kdfs/type",keyword:"type",params:{type: "array"},message:"must be array"}];
return false;
}
}
var valid0 = _errs15 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.issuer !== undefined){
let data10 = data.issuer;
const _errs21 = errors;
if(errors === _errs21){
if(typeof data10 === "string"){
if(func1(data10) < 1){
validate25.errors = [{instancePath:instancePath+"/issuer",schemaPath:"#/properties/issuer/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
else {
validate25.errors = [{instancePath:instancePath+"/issuer",schemaPath:"#/properties/issuer/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs21 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.lifetimes !== undefined){
let data11 = data.lifetimes;
const _errs23 = errors;
if(errors === _errs23){
if(data11 && typeof data11 == "object" && !Array.isArray(data11)){
let missing1;
if(((((data11.handshakeSeconds === undefined) && (missing1 = "handshakeSeconds")) || ((data11.loginSeconds === undefined) && (missing1 = "loginSeconds"))) || ((data11.codeSeconds === undefined) && (missing1 = "codeSeconds"))) || ((data11.certificateSeconds === undefined) && (missing1 = "certificateSeconds"))){
validate25.errors = [{instancePath:instancePath+"/lifetimes",schemaPath:"#/properties/lifetimes/required",keyword:"required",params:{missingProperty: missing1},message:"must have required property '"+missing1+"'"}];
return false;
}
else {
if(data11.handshakeSeconds !== undefined){
let data12 = data11.handshakeSeconds;
const _errs25 = errors;
if(!(((typeof data12 == "number") && (!(data12 % 1) && !isNaN(data12))) && (isFinite(data12)))){
validate25.errors = [{instancePath:instancePath+"/lifetimes/handshakeSeconds",schemaPath:"#/properties/lifetimes/properties/handshakeSeconds/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs25){
if((typeof data12 == "number") && (isFinite(data12))){
if(data12 > 3600 || isNaN(data12)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/handshakeSeconds",schemaPath:"#/properties/lifetimes/properties/handshakeSeconds/maximum",keyword:"maximum",params:{comparison: "<=", limit: 3600},message:"must be <= 3600"}];
return false;
}
else {
if(data12 < 30 || isNaN(data12)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/handshakeSeconds",schemaPath:"#/properties/lifetimes/properties/handshakeSeconds/minimum",keyword:"minimum",params:{comparison: ">=", limit: 30},message:"must be >= 30"}];
return false;
}
}
}
}
var valid7 = _errs25 === errors;
}
else {
var valid7 = true;
}
if(valid7){
if(data11.loginSeconds !== undefined){
let data13 = data11.loginSeconds;
const _errs27 = errors;
if(!(((typeof data13 == "number") && (!(data13 % 1) && !isNaN(data13))) && (isFinite(data13)))){
validate25.errors = [{instancePath:instancePath+"/lifetimes/loginSeconds",schemaPath:"#/properties/lifetimes/properties/loginSeconds/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs27){
if((typeof data13 == "number") && (isFinite(data13))){
if(data13 > 2592000 || isNaN(data13)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/loginSeconds",schemaPath:"#/properties/lifetimes/properties/loginSeconds/maximum",keyword:"maximum",params:{comparison: "<=", limit: 2592000},message:"must be <= 2592000"}];
return false;
}
else {
if(data13 < 300 || isNaN(data13)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/loginSeconds",schemaPath:"#/properties/lifetimes/properties/loginSeconds/minimum",keyword:"minimum",params:{comparison: ">=", limit: 300},message:"must be >= 300"}];
return false;
}
}
}
}
var valid7 = _errs27 === errors;
}
else {
var valid7 = true;
}
if(valid7){
if(data11.codeSeconds !== undefined){
let data14 = data11.codeSeconds;
const _errs29 = errors;
if(!(((typeof data14 == "number") && (!(data14 % 1) && !isNaN(data14))) && (isFinite(data14)))){
validate25.errors = [{instancePath:instancePath+"/lifetimes/codeSeconds",schemaPath:"#/properties/lifetimes/properties/codeSeconds/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs29){
if((typeof data14 == "number") && (isFinite(data14))){
if(data14 > 604800 || isNaN(data14)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/codeSeconds",schemaPath:"#/properties/lifetimes/properties/codeSeconds/maximum",keyword:"maximum",params:{comparison: "<=", limit: 604800},message:"must be <= 604800"}];
return false;
}
else {
if(data14 < 300 || isNaN(data14)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/codeSeconds",schemaPath:"#/properties/lifetimes/properties/codeSeconds/minimum",keyword:"minimum",params:{comparison: ">=", limit: 300},message:"must be >= 300"}];
return false;
}
}
}
}
var valid7 = _errs29 === errors;
}
else {
var valid7 = true;
}
if(valid7){
if(data11.certificateSeconds !== undefined){
let data15 = data11.certificateSeconds;
const _errs31 = errors;
if(!(((typeof data15 == "number") && (!(data15 % 1) && !isNaN(data15))) && (isFinite(data15)))){
validate25.errors = [{instancePath:instancePath+"/lifetimes/certificateSeconds",schemaPath:"#/properties/lifetimes/properties/certificateSeconds/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs31){
if((typeof data15 == "number") && (isFinite(data15))){
if(data15 > 86400 || isNaN(data15)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/certificateSeconds",schemaPath:"#/properties/lifetimes/properties/certificateSeconds/maximum",keyword:"maximum",params:{comparison: "<=", limit: 86400},message:"must be <= 86400"}];
return false;
}
else {
if(data15 < 60 || isNaN(data15)){
validate25.errors = [{instancePath:instancePath+"/lifetimes/certificateSeconds",schemaPath:"#/properties/lifetimes/properties/certificateSeconds/minimum",keyword:"minimum",params:{comparison: ">=", limit: 60},message:"must be >= 60"}];
return false;
}
}
}
}
var valid7 = _errs31 === errors;
}
else {
var valid7 = true;
}
}
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/lifetimes",schemaPath:"#/properties/lifetimes/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
var valid0 = _errs23 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.limits !== undefined){
let data16 = data.limits;
const _errs33 = errors;
if(errors === _errs33){
if(data16 && typeof data16 == "object" && !Array.isArray(data16)){
let missing2;
if(((data16.bodyBytes === undefined) && (missing2 = "bodyBytes")) || ((data16.addresses === undefined) && (missing2 = "addresses"))){
validate25.errors = [{instancePath:instancePath+"/limits",schemaPath:"#/properties/limits/required",keyword:"required",params:{missingProperty: missing2},message:"must have required property '"+missing2+"'"}];
return false;
}
else {
if(data16.bodyBytes !== undefined){
let data17 = data16.bodyBytes;
const _errs35 = errors;
if(!(((typeof data17 == "number") && (!(data17 % 1) && !isNaN(data17))) && (isFinite(data17)))){
validate25.errors = [{instancePath:instancePath+"/limits/bodyBytes",schemaPath:"#/properties/limits/properties/bodyBytes/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs35){
if((typeof data17 == "number") && (isFinite(data17))){
if(data17 > 16777216 || isNaN(data17)){
validate25.errors = [{instancePath:instancePath+"/limits/bodyBytes",schemaPath:"#/properties/limits/properties/bodyBytes/maximum",keyword:"maximum",params:{comparison: "<=", limit: 16777216},message:"must be <= 16777216"}];
return false;
}
else {
if(data17 < 8192 || isNaN(data17)){
validate25.errors = [{instancePath:instancePath+"/limits/bodyBytes",schemaPath:"#/properties/limits/properties/bodyBytes/minimum",keyword:"minimum",params:{comparison: ">=", limit: 8192},message:"must be >= 8192"}];
return false;
}
}
}
}
var valid8 = _errs35 === errors;
}
else {
var valid8 = true;
}
if(valid8){
if(data16.addresses !== undefined){
let data18 = data16.addresses;
const _errs37 = errors;
if(!(((typeof data18 == "number") && (!(data18 % 1) && !isNaN(data18))) && (isFinite(data18)))){
validate25.errors = [{instancePath:instancePath+"/limits/addresses",schemaPath:"#/properties/limits/properties/addresses/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs37){
if((typeof data18 == "number") && (isFinite(data18))){
if(data18 > 1000 || isNaN(data18)){
validate25.errors = [{instancePath:instancePath+"/limits/addresses",schemaPath:"#/properties/limits/properties/addresses/maximum",keyword:"maximum",params:{comparison: "<=", limit: 1000},message:"must be <= 1000"}];
return false;
}
else {
if(data18 < 4 || isNaN(data18)){
validate25.errors = [{instancePath:instancePath+"/limits/addresses",schemaPath:"#/properties/limits/properties/addresses/minimum",keyword:"minimum",params:{comparison: ">=", limit: 4},message:"must be >= 4"}];
return false;
}
}
}
}
var valid8 = _errs37 === errors;
}
else {
var valid8 = true;
}
}
}
}
else {
validate25.errors = [{instancePath:instancePath+"/limits",schemaPath:"#/properties/limits/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
var valid0 = _errs33 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
}
}
}
}
else {
validate25.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate25.errors = vErrors;
return errors === 0;
}
validate25.evaluated = {"props":{"versions":true,"methods":true,"wraps":true,"kdfs":true,"issuer":true,"lifetimes":true,"limits":true},"dynamicProps":false,"dynamicItems":false};

const IssuerDocument = validate26;
const schema44 = {"description":"GET /.well-known/browserid.","type":"object","required":["public-key"],"properties":{"public-key":{"$ref":"#/$defs/RsaPublicKey"}}};

function validate26(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate26.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data["public-key"] === undefined) && (missing0 = "public-key")){
validate26.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data["public-key"] !== undefined){
if(!(validate21(data["public-key"], {instancePath:instancePath+"/public-key",parentData:data,parentDataProperty:"public-key",rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate21.errors : vErrors.concat(validate21.errors);
errors = vErrors.length;
}
}
}
}
else {
validate26.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate26.errors = vErrors;
return errors === 0;
}
validate26.evaluated = {"props":{"public-key":true},"dynamicProps":false,"dynamicItems":false};

const MoveDocument = validate28;
const schema45 = {"description":"GET /.well-known/keywrap-move, on a site's old origin.","type":"object","required":["version","movedTo"],"properties":{"version":{"const":1},"movedTo":{"description":"The new origin.","type":"string"}}};

function validate28(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate28.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.version === undefined) && (missing0 = "version")) || ((data.movedTo === undefined) && (missing0 = "movedTo"))){
validate28.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.version !== undefined){
const _errs1 = errors;
if(1 !== data.version){
validate28.errors = [{instancePath:instancePath+"/version",schemaPath:"#/properties/version/const",keyword:"const",params:{allowedValue: 1},message:"must be equal to constant"}];
return false;
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.movedTo !== undefined){
const _errs2 = errors;
if(typeof data.movedTo !== "string"){
validate28.errors = [{instancePath:instancePath+"/movedTo",schemaPath:"#/properties/movedTo/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
var valid0 = _errs2 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate28.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate28.errors = vErrors;
return errors === 0;
}
validate28.evaluated = {"props":{"version":true,"movedTo":true},"dynamicProps":false,"dynamicItems":false};

const CreateRequest = validate29;
const schema46 = {"description":"POST /v1/account/create.","type":"object","required":["accountId","address","credentials","RUK"],"properties":{"accountId":{"$ref":"#/$defs/Identity"},"address":{"$ref":"#/$defs/Identity"},"credentials":{"$ref":"#/$defs/Credentials"},"RUK":{"$ref":"#/$defs/Bytes32"}}};
const schema47 = {"description":"An account ID or address in its wire form. The rules of text.md apply on top of this schema.","type":"string","minLength":1,"maxLength":255};

function validate29(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate29.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((((data.accountId === undefined) && (missing0 = "accountId")) || ((data.address === undefined) && (missing0 = "address"))) || ((data.credentials === undefined) && (missing0 = "credentials"))) || ((data.RUK === undefined) && (missing0 = "RUK"))){
validate29.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.accountId !== undefined){
let data0 = data.accountId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate29.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate29.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate29.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.address !== undefined){
let data1 = data.address;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(func1(data1) > 255){
validate29.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data1) < 1){
validate29.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate29.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.credentials !== undefined){
const _errs7 = errors;
if(!(validate22(data.credentials, {instancePath:instancePath+"/credentials",parentData:data,parentDataProperty:"credentials",rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate22.errors : vErrors.concat(validate22.errors);
errors = vErrors.length;
}
var valid0 = _errs7 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.RUK !== undefined){
let data3 = data.RUK;
const _errs8 = errors;
const _errs9 = errors;
if(errors === _errs9){
if(typeof data3 === "string"){
if(!pattern7.test(data3)){
validate29.errors = [{instancePath:instancePath+"/RUK",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate29.errors = [{instancePath:instancePath+"/RUK",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs8 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
}
else {
validate29.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate29.errors = vErrors;
return errors === 0;
}
validate29.evaluated = {"props":{"accountId":true,"address":true,"credentials":true,"RUK":true},"dynamicProps":false,"dynamicItems":false};

const SrpStartRequest = validate31;
const schema50 = {"description":"POST /v1/srp/start.","type":"object","required":["accountId","method"],"properties":{"accountId":{"$ref":"#/$defs/Identity"},"method":{"enum":["srp-rfc5054","srp-plain-k"]}}};

function validate31(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate31.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.accountId === undefined) && (missing0 = "accountId")) || ((data.method === undefined) && (missing0 = "method"))){
validate31.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.accountId !== undefined){
let data0 = data.accountId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate31.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate31.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate31.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.method !== undefined){
let data1 = data.method;
const _errs4 = errors;
if(!((data1 === "srp-rfc5054") || (data1 === "srp-plain-k"))){
validate31.errors = [{instancePath:instancePath+"/method",schemaPath:"#/properties/method/enum",keyword:"enum",params:{allowedValues: schema50.properties.method.enum},message:"must be equal to one of the allowed values"}];
return false;
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate31.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate31.errors = vErrors;
return errors === 0;
}
validate31.evaluated = {"props":{"accountId":true,"method":true},"dynamicProps":false,"dynamicItems":false};

const SrpStartResponse = validate32;
const schema52 = {"description":"The answer to /v1/srp/start.","type":"object","required":["handshakeId","s","B","kdf"],"properties":{"handshakeId":{"$ref":"#/$defs/Bytes16"},"s":{"$ref":"#/$defs/Bytes32"},"B":{"$ref":"#/$defs/Bytes256"},"kdf":{"$ref":"#/$defs/Kdf"}}};
const schema53 = {"description":"16 bytes as lower-case hex.","type":"string","pattern":"^[0-9a-f]{32}$"};
const pattern11 = new RegExp("^[0-9a-f]{32}$", "u");

function validate32(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate32.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((((data.handshakeId === undefined) && (missing0 = "handshakeId")) || ((data.s === undefined) && (missing0 = "s"))) || ((data.B === undefined) && (missing0 = "B"))) || ((data.kdf === undefined) && (missing0 = "kdf"))){
validate32.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.handshakeId !== undefined){
let data0 = data.handshakeId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern11.test(data0)){
validate32.errors = [{instancePath:instancePath+"/handshakeId",schemaPath:"#/$defs/Bytes16/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{32}$"},message:"must match pattern \""+"^[0-9a-f]{32}$"+"\""}];
return false;
}
}
else {
validate32.errors = [{instancePath:instancePath+"/handshakeId",schemaPath:"#/$defs/Bytes16/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.s !== undefined){
let data1 = data.s;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern7.test(data1)){
validate32.errors = [{instancePath:instancePath+"/s",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate32.errors = [{instancePath:instancePath+"/s",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.B !== undefined){
let data2 = data.B;
const _errs7 = errors;
const _errs8 = errors;
if(errors === _errs8){
if(typeof data2 === "string"){
if(!pattern8.test(data2)){
validate32.errors = [{instancePath:instancePath+"/B",schemaPath:"#/$defs/Bytes256/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{512}$"},message:"must match pattern \""+"^[0-9a-f]{512}$"+"\""}];
return false;
}
}
else {
validate32.errors = [{instancePath:instancePath+"/B",schemaPath:"#/$defs/Bytes256/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs7 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.kdf !== undefined){
let data3 = data.kdf;
const _errs10 = errors;
if(!((((data3 === "test") || (data3 === "standard")) || (data3 === "strong")) || (data3 === "external"))){
validate32.errors = [{instancePath:instancePath+"/kdf",schemaPath:"#/$defs/Kdf/enum",keyword:"enum",params:{allowedValues: schema36.enum},message:"must be equal to one of the allowed values"}];
return false;
}
var valid0 = _errs10 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
}
else {
validate32.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate32.errors = vErrors;
return errors === 0;
}
validate32.evaluated = {"props":{"handshakeId":true,"s":true,"B":true,"kdf":true},"dynamicProps":false,"dynamicItems":false};

const SrpFinishRequest = validate33;
const schema57 = {"description":"POST /v1/srp/finish.","type":"object","required":["handshakeId","A","M1"],"properties":{"handshakeId":{"$ref":"#/$defs/Bytes16"},"A":{"$ref":"#/$defs/Bytes256"},"M1":{"$ref":"#/$defs/Bytes32"}}};

function validate33(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate33.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.handshakeId === undefined) && (missing0 = "handshakeId")) || ((data.A === undefined) && (missing0 = "A"))) || ((data.M1 === undefined) && (missing0 = "M1"))){
validate33.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.handshakeId !== undefined){
let data0 = data.handshakeId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern11.test(data0)){
validate33.errors = [{instancePath:instancePath+"/handshakeId",schemaPath:"#/$defs/Bytes16/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{32}$"},message:"must match pattern \""+"^[0-9a-f]{32}$"+"\""}];
return false;
}
}
else {
validate33.errors = [{instancePath:instancePath+"/handshakeId",schemaPath:"#/$defs/Bytes16/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.A !== undefined){
let data1 = data.A;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern8.test(data1)){
validate33.errors = [{instancePath:instancePath+"/A",schemaPath:"#/$defs/Bytes256/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{512}$"},message:"must match pattern \""+"^[0-9a-f]{512}$"+"\""}];
return false;
}
}
else {
validate33.errors = [{instancePath:instancePath+"/A",schemaPath:"#/$defs/Bytes256/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.M1 !== undefined){
let data2 = data.M1;
const _errs7 = errors;
const _errs8 = errors;
if(errors === _errs8){
if(typeof data2 === "string"){
if(!pattern7.test(data2)){
validate33.errors = [{instancePath:instancePath+"/M1",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate33.errors = [{instancePath:instancePath+"/M1",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs7 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate33.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate33.errors = vErrors;
return errors === 0;
}
validate33.evaluated = {"props":{"handshakeId":true,"A":true,"M1":true},"dynamicProps":false,"dynamicItems":false};

const SrpFinishResponse = validate34;
const schema61 = {"description":"The answer to /v1/srp/finish.","type":"object","required":["loginId","M2"],"properties":{"loginId":{"$ref":"#/$defs/Bytes16"},"M2":{"$ref":"#/$defs/Bytes32"}}};

function validate34(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate34.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.loginId === undefined) && (missing0 = "loginId")) || ((data.M2 === undefined) && (missing0 = "M2"))){
validate34.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.loginId !== undefined){
let data0 = data.loginId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern11.test(data0)){
validate34.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{32}$"},message:"must match pattern \""+"^[0-9a-f]{32}$"+"\""}];
return false;
}
}
else {
validate34.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.M2 !== undefined){
let data1 = data.M2;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern7.test(data1)){
validate34.errors = [{instancePath:instancePath+"/M2",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate34.errors = [{instancePath:instancePath+"/M2",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate34.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate34.errors = vErrors;
return errors === 0;
}
validate34.evaluated = {"props":{"loginId":true,"M2":true},"dynamicProps":false,"dynamicItems":false};

const TokenStartRequest = validate35;
const schema64 = {"description":"POST /v1/token/start.","type":"object","required":["accountId"],"properties":{"accountId":{"$ref":"#/$defs/Identity"}}};

function validate35(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate35.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.accountId === undefined) && (missing0 = "accountId")){
validate35.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.accountId !== undefined){
let data0 = data.accountId;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate35.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate35.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate35.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
}
else {
validate35.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate35.errors = vErrors;
return errors === 0;
}
validate35.evaluated = {"props":{"accountId":true},"dynamicProps":false,"dynamicItems":false};

const TokenStartResponse = validate36;
const schema66 = {"description":"The answer to /v1/token/start.","type":"object","required":["kdf"],"properties":{"kdf":{"$ref":"#/$defs/Kdf"}}};

function validate36(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate36.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.kdf === undefined) && (missing0 = "kdf")){
validate36.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.kdf !== undefined){
let data0 = data.kdf;
if(!((((data0 === "test") || (data0 === "standard")) || (data0 === "strong")) || (data0 === "external"))){
validate36.errors = [{instancePath:instancePath+"/kdf",schemaPath:"#/$defs/Kdf/enum",keyword:"enum",params:{allowedValues: schema36.enum},message:"must be equal to one of the allowed values"}];
return false;
}
}
}
}
else {
validate36.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate36.errors = vErrors;
return errors === 0;
}
validate36.evaluated = {"props":{"kdf":true},"dynamicProps":false,"dynamicItems":false};

const TokenFinishRequest = validate37;
const schema68 = {"description":"POST /v1/token/finish.","type":"object","required":["accountId","S1"],"properties":{"accountId":{"$ref":"#/$defs/Identity"},"S1":{"$ref":"#/$defs/Bytes32"}}};

function validate37(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate37.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.accountId === undefined) && (missing0 = "accountId")) || ((data.S1 === undefined) && (missing0 = "S1"))){
validate37.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.accountId !== undefined){
let data0 = data.accountId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate37.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate37.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate37.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.S1 !== undefined){
let data1 = data.S1;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern7.test(data1)){
validate37.errors = [{instancePath:instancePath+"/S1",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate37.errors = [{instancePath:instancePath+"/S1",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate37.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate37.errors = vErrors;
return errors === 0;
}
validate37.evaluated = {"props":{"accountId":true,"S1":true},"dynamicProps":false,"dynamicItems":false};

const TokenFinishResponse = validate38;
const schema71 = {"description":"The answer to /v1/token/finish.","type":"object","required":["loginId","K"],"properties":{"loginId":{"$ref":"#/$defs/Bytes16"},"K":{"$ref":"#/$defs/Bytes32"}}};

function validate38(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate38.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.loginId === undefined) && (missing0 = "loginId")) || ((data.K === undefined) && (missing0 = "K"))){
validate38.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.loginId !== undefined){
let data0 = data.loginId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern11.test(data0)){
validate38.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{32}$"},message:"must match pattern \""+"^[0-9a-f]{32}$"+"\""}];
return false;
}
}
else {
validate38.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.K !== undefined){
let data1 = data.K;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern7.test(data1)){
validate38.errors = [{instancePath:instancePath+"/K",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate38.errors = [{instancePath:instancePath+"/K",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate38.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate38.errors = vErrors;
return errors === 0;
}
validate38.evaluated = {"props":{"loginId":true,"K":true},"dynamicProps":false,"dynamicItems":false};

const StageResetRequest = validate39;
const schema74 = {"description":"POST /v1/reset/stage.","type":"object","required":["accountId","address","credentials"],"properties":{"accountId":{"$ref":"#/$defs/Identity"},"address":{"$ref":"#/$defs/Identity"},"credentials":{"$ref":"#/$defs/Credentials"}}};

function validate39(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate39.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.accountId === undefined) && (missing0 = "accountId")) || ((data.address === undefined) && (missing0 = "address"))) || ((data.credentials === undefined) && (missing0 = "credentials"))){
validate39.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.accountId !== undefined){
let data0 = data.accountId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate39.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate39.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate39.errors = [{instancePath:instancePath+"/accountId",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.address !== undefined){
let data1 = data.address;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(func1(data1) > 255){
validate39.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data1) < 1){
validate39.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate39.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.credentials !== undefined){
const _errs7 = errors;
if(!(validate22(data.credentials, {instancePath:instancePath+"/credentials",parentData:data,parentDataProperty:"credentials",rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate22.errors : vErrors.concat(validate22.errors);
errors = vErrors.length;
}
var valid0 = _errs7 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate39.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate39.errors = vErrors;
return errors === 0;
}
validate39.evaluated = {"props":{"accountId":true,"address":true,"credentials":true},"dynamicProps":false,"dynamicItems":false};

const StageResetResponse = validate41;
const schema77 = {"description":"The answer to /v1/reset/stage.","type":"object","required":["secret"],"properties":{"secret":{"$ref":"#/$defs/Bytes32"}}};

function validate41(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate41.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.secret === undefined) && (missing0 = "secret")){
validate41.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.secret !== undefined){
let data0 = data.secret;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern7.test(data0)){
validate41.errors = [{instancePath:instancePath+"/secret",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate41.errors = [{instancePath:instancePath+"/secret",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
}
else {
validate41.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate41.errors = vErrors;
return errors === 0;
}
validate41.evaluated = {"props":{"secret":true},"dynamicProps":false,"dynamicItems":false};

const CommitResetRequest = validate42;
const schema79 = {"description":"POST /v1/reset/commit.","type":"object","required":["secret","code"],"properties":{"secret":{"$ref":"#/$defs/Bytes32"},"code":{"$ref":"#/$defs/Code"}}};
const schema81 = {"description":"A mailed code: 16 to 32 bytes as lower-case hex.","type":"string","pattern":"^([0-9a-f]{2}){16,32}$"};
const pattern24 = new RegExp("^([0-9a-f]{2}){16,32}$", "u");

function validate42(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate42.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.secret === undefined) && (missing0 = "secret")) || ((data.code === undefined) && (missing0 = "code"))){
validate42.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.secret !== undefined){
let data0 = data.secret;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern7.test(data0)){
validate42.errors = [{instancePath:instancePath+"/secret",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate42.errors = [{instancePath:instancePath+"/secret",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.code !== undefined){
let data1 = data.code;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern24.test(data1)){
validate42.errors = [{instancePath:instancePath+"/code",schemaPath:"#/$defs/Code/pattern",keyword:"pattern",params:{pattern: "^([0-9a-f]{2}){16,32}$"},message:"must match pattern \""+"^([0-9a-f]{2}){16,32}$"+"\""}];
return false;
}
}
else {
validate42.errors = [{instancePath:instancePath+"/code",schemaPath:"#/$defs/Code/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate42.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate42.errors = vErrors;
return errors === 0;
}
validate42.evaluated = {"props":{"secret":true,"code":true},"dynamicProps":false,"dynamicItems":false};

const SealedRequest = validate43;
const schema82 = {"description":"The HTTP body of a request to a sealed route.","type":"object","required":["loginId","seq","sealed"],"properties":{"loginId":{"$ref":"#/$defs/Bytes16"},"seq":{"type":"integer","minimum":1,"maximum":9007199254740991},"sealed":{"$ref":"#/$defs/Seal"}}};
const schema84 = {"description":"AES-256-GCM ciphertext followed by its 16-byte tag, as lower-case hex.","type":"string","minLength":32,"pattern":"^(?:[0-9a-f]{2})*$"};
const pattern26 = new RegExp("^(?:[0-9a-f]{2})*$", "u");

function validate43(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate43.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.loginId === undefined) && (missing0 = "loginId")) || ((data.seq === undefined) && (missing0 = "seq"))) || ((data.sealed === undefined) && (missing0 = "sealed"))){
validate43.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.loginId !== undefined){
let data0 = data.loginId;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern11.test(data0)){
validate43.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{32}$"},message:"must match pattern \""+"^[0-9a-f]{32}$"+"\""}];
return false;
}
}
else {
validate43.errors = [{instancePath:instancePath+"/loginId",schemaPath:"#/$defs/Bytes16/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.seq !== undefined){
let data1 = data.seq;
const _errs4 = errors;
if(!(((typeof data1 == "number") && (!(data1 % 1) && !isNaN(data1))) && (isFinite(data1)))){
validate43.errors = [{instancePath:instancePath+"/seq",schemaPath:"#/properties/seq/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs4){
if((typeof data1 == "number") && (isFinite(data1))){
if(data1 > 9007199254740991 || isNaN(data1)){
validate43.errors = [{instancePath:instancePath+"/seq",schemaPath:"#/properties/seq/maximum",keyword:"maximum",params:{comparison: "<=", limit: 9007199254740991},message:"must be <= 9007199254740991"}];
return false;
}
else {
if(data1 < 1 || isNaN(data1)){
validate43.errors = [{instancePath:instancePath+"/seq",schemaPath:"#/properties/seq/minimum",keyword:"minimum",params:{comparison: ">=", limit: 1},message:"must be >= 1"}];
return false;
}
}
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.sealed !== undefined){
let data2 = data.sealed;
const _errs6 = errors;
const _errs7 = errors;
if(errors === _errs7){
if(typeof data2 === "string"){
if(func1(data2) < 32){
validate43.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/minLength",keyword:"minLength",params:{limit: 32},message:"must NOT have fewer than 32 characters"}];
return false;
}
else {
if(!pattern26.test(data2)){
validate43.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/pattern",keyword:"pattern",params:{pattern: "^(?:[0-9a-f]{2})*$"},message:"must match pattern \""+"^(?:[0-9a-f]{2})*$"+"\""}];
return false;
}
}
}
else {
validate43.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs6 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate43.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate43.errors = vErrors;
return errors === 0;
}
validate43.evaluated = {"props":{"loginId":true,"seq":true,"sealed":true},"dynamicProps":false,"dynamicItems":false};

const SealedResponse = validate44;
const schema85 = {"description":"The HTTP body of a sealed response, a success or an error.","type":"object","required":["sealed"],"properties":{"sealed":{"$ref":"#/$defs/Seal"}}};

function validate44(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate44.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.sealed === undefined) && (missing0 = "sealed")){
validate44.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.sealed !== undefined){
let data0 = data.sealed;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) < 32){
validate44.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/minLength",keyword:"minLength",params:{limit: 32},message:"must NOT have fewer than 32 characters"}];
return false;
}
else {
if(!pattern26.test(data0)){
validate44.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/pattern",keyword:"pattern",params:{pattern: "^(?:[0-9a-f]{2})*$"},message:"must match pattern \""+"^(?:[0-9a-f]{2})*$"+"\""}];
return false;
}
}
}
else {
validate44.errors = [{instancePath:instancePath+"/sealed",schemaPath:"#/$defs/Seal/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
}
else {
validate44.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate44.errors = vErrors;
return errors === 0;
}
validate44.evaluated = {"props":{"sealed":true},"dynamicProps":false,"dynamicItems":false};

const KeysResponse = validate45;
const schema87 = {"description":"Sealed in the answer to /v1/account/keys.","type":"object","required":["WSUK","RUK"],"properties":{"WSUK":{"$ref":"#/$defs/WrappedKey"},"RUK":{"$ref":"#/$defs/Bytes32"}}};

function validate45(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate45.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.WSUK === undefined) && (missing0 = "WSUK")) || ((data.RUK === undefined) && (missing0 = "RUK"))){
validate45.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.WSUK !== undefined){
let data0 = data.WSUK;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern6.test(data0)){
validate45.errors = [{instancePath:instancePath+"/WSUK",schemaPath:"#/$defs/WrappedKey/pattern",keyword:"pattern",params:{pattern: "^(01[0-9a-f]{160}|02[0-9a-f]{96})$"},message:"must match pattern \""+"^(01[0-9a-f]{160}|02[0-9a-f]{96})$"+"\""}];
return false;
}
}
else {
validate45.errors = [{instancePath:instancePath+"/WSUK",schemaPath:"#/$defs/WrappedKey/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.RUK !== undefined){
let data1 = data.RUK;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern7.test(data1)){
validate45.errors = [{instancePath:instancePath+"/RUK",schemaPath:"#/$defs/Bytes32/pattern",keyword:"pattern",params:{pattern: "^[0-9a-f]{64}$"},message:"must match pattern \""+"^[0-9a-f]{64}$"+"\""}];
return false;
}
}
else {
validate45.errors = [{instancePath:instancePath+"/RUK",schemaPath:"#/$defs/Bytes32/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate45.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate45.errors = vErrors;
return errors === 0;
}
validate45.evaluated = {"props":{"WSUK":true,"RUK":true},"dynamicProps":false,"dynamicItems":false};

const ChangePasswordRequest = validate46;
const schema90 = {"description":"Sealed in POST /v1/account/password.","type":"object","required":["previousWSUK","credentials"],"properties":{"previousWSUK":{"$ref":"#/$defs/WrappedKey"},"credentials":{"$ref":"#/$defs/Credentials"}}};

function validate46(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate46.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.previousWSUK === undefined) && (missing0 = "previousWSUK")) || ((data.credentials === undefined) && (missing0 = "credentials"))){
validate46.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.previousWSUK !== undefined){
let data0 = data.previousWSUK;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(!pattern6.test(data0)){
validate46.errors = [{instancePath:instancePath+"/previousWSUK",schemaPath:"#/$defs/WrappedKey/pattern",keyword:"pattern",params:{pattern: "^(01[0-9a-f]{160}|02[0-9a-f]{96})$"},message:"must match pattern \""+"^(01[0-9a-f]{160}|02[0-9a-f]{96})$"+"\""}];
return false;
}
}
else {
validate46.errors = [{instancePath:instancePath+"/previousWSUK",schemaPath:"#/$defs/WrappedKey/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.credentials !== undefined){
const _errs4 = errors;
if(!(validate22(data.credentials, {instancePath:instancePath+"/credentials",parentData:data,parentDataProperty:"credentials",rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate22.errors : vErrors.concat(validate22.errors);
errors = vErrors.length;
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate46.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate46.errors = vErrors;
return errors === 0;
}
validate46.evaluated = {"props":{"previousWSUK":true,"credentials":true},"dynamicProps":false,"dynamicItems":false};

const MarkedAddress = validate48;
const schema92 = {"description":"Sealed in POST /v1/addresses/add and /v1/addresses/mark.","type":"object","required":["address","recovery"],"properties":{"address":{"$ref":"#/$defs/Identity"},"recovery":{"type":"boolean"}}};

function validate48(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate48.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.address === undefined) && (missing0 = "address")) || ((data.recovery === undefined) && (missing0 = "recovery"))){
validate48.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.address !== undefined){
let data0 = data.address;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate48.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate48.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate48.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.recovery !== undefined){
const _errs4 = errors;
if(typeof data.recovery !== "boolean"){
validate48.errors = [{instancePath:instancePath+"/recovery",schemaPath:"#/properties/recovery/type",keyword:"type",params:{type: "boolean"},message:"must be boolean"}];
return false;
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate48.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate48.errors = vErrors;
return errors === 0;
}
validate48.evaluated = {"props":{"address":true,"recovery":true},"dynamicProps":false,"dynamicItems":false};

const VerifyAddressRequest = validate49;
const schema94 = {"description":"Sealed in POST /v1/addresses/verify.","type":"object","required":["address","code"],"properties":{"address":{"$ref":"#/$defs/Identity"},"code":{"$ref":"#/$defs/Code"}}};

function validate49(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate49.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if(((data.address === undefined) && (missing0 = "address")) || ((data.code === undefined) && (missing0 = "code"))){
validate49.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.address !== undefined){
let data0 = data.address;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate49.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate49.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate49.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.code !== undefined){
let data1 = data.code;
const _errs4 = errors;
const _errs5 = errors;
if(errors === _errs5){
if(typeof data1 === "string"){
if(!pattern24.test(data1)){
validate49.errors = [{instancePath:instancePath+"/code",schemaPath:"#/$defs/Code/pattern",keyword:"pattern",params:{pattern: "^([0-9a-f]{2}){16,32}$"},message:"must match pattern \""+"^([0-9a-f]{2}){16,32}$"+"\""}];
return false;
}
}
else {
validate49.errors = [{instancePath:instancePath+"/code",schemaPath:"#/$defs/Code/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
}
}
}
else {
validate49.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate49.errors = vErrors;
return errors === 0;
}
validate49.evaluated = {"props":{"address":true,"code":true},"dynamicProps":false,"dynamicItems":false};

const RemoveAddressRequest = validate50;
const schema97 = {"description":"Sealed in POST /v1/addresses/remove.","type":"object","required":["address"],"properties":{"address":{"$ref":"#/$defs/Identity"}}};

function validate50(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate50.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.address === undefined) && (missing0 = "address")){
validate50.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.address !== undefined){
let data0 = data.address;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate50.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate50.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate50.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
}
else {
validate50.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate50.errors = vErrors;
return errors === 0;
}
validate50.evaluated = {"props":{"address":true},"dynamicProps":false,"dynamicItems":false};

const AddressEntry = validate51;
const schema99 = {"description":"One address of an account.","type":"object","required":["address","verified","recovery"],"properties":{"address":{"$ref":"#/$defs/Identity"},"verified":{"type":"boolean"},"recovery":{"type":"boolean"}}};

function validate51(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate51.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.address === undefined) && (missing0 = "address")) || ((data.verified === undefined) && (missing0 = "verified"))) || ((data.recovery === undefined) && (missing0 = "recovery"))){
validate51.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.address !== undefined){
let data0 = data.address;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate51.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate51.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate51.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.verified !== undefined){
const _errs4 = errors;
if(typeof data.verified !== "boolean"){
validate51.errors = [{instancePath:instancePath+"/verified",schemaPath:"#/properties/verified/type",keyword:"type",params:{type: "boolean"},message:"must be boolean"}];
return false;
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.recovery !== undefined){
const _errs6 = errors;
if(typeof data.recovery !== "boolean"){
validate51.errors = [{instancePath:instancePath+"/recovery",schemaPath:"#/properties/recovery/type",keyword:"type",params:{type: "boolean"},message:"must be boolean"}];
return false;
}
var valid0 = _errs6 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate51.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate51.errors = vErrors;
return errors === 0;
}
validate51.evaluated = {"props":{"address":true,"verified":true,"recovery":true},"dynamicProps":false,"dynamicItems":false};

const AddressList = validate52;
const schema101 = {"description":"Sealed in the answer to /v1/addresses/list, in any order.","type":"object","required":["addresses"],"properties":{"addresses":{"type":"array","items":{"$ref":"#/$defs/AddressEntry"}}}};

function validate52(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate52.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.addresses === undefined) && (missing0 = "addresses")){
validate52.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.addresses !== undefined){
let data0 = data.addresses;
const _errs1 = errors;
if(errors === _errs1){
if(Array.isArray(data0)){
var valid1 = true;
const len0 = data0.length;
for(let i0=0; i0<len0; i0++){
const _errs3 = errors;
if(!(validate51(data0[i0], {instancePath:instancePath+"/addresses/" + i0,parentData:data0,parentDataProperty:i0,rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate51.errors : vErrors.concat(validate51.errors);
errors = vErrors.length;
}
var valid1 = _errs3 === errors;
if(!valid1){
break;
}
}
}
else {
validate52.errors = [{instancePath:instancePath+"/addresses",schemaPath:"#/properties/addresses/type",keyword:"type",params:{type: "array"},message:"must be array"}];
return false;
}
}
}
}
}
else {
validate52.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate52.errors = vErrors;
return errors === 0;
}
validate52.evaluated = {"props":{"addresses":true},"dynamicProps":false,"dynamicItems":false};

const SignCertificateRequest = validate54;
const schema102 = {"description":"Sealed in POST /v1/certificate/sign.","type":"object","required":["address","publicKey","lifetimeSeconds"],"properties":{"address":{"$ref":"#/$defs/Identity"},"publicKey":{"$ref":"#/$defs/RsaPublicKey"},"lifetimeSeconds":{"type":"integer","minimum":60,"maximum":9007199254740991}}};

function validate54(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate54.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((((data.address === undefined) && (missing0 = "address")) || ((data.publicKey === undefined) && (missing0 = "publicKey"))) || ((data.lifetimeSeconds === undefined) && (missing0 = "lifetimeSeconds"))){
validate54.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.address !== undefined){
let data0 = data.address;
const _errs1 = errors;
const _errs2 = errors;
if(errors === _errs2){
if(typeof data0 === "string"){
if(func1(data0) > 255){
validate54.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/maxLength",keyword:"maxLength",params:{limit: 255},message:"must NOT have more than 255 characters"}];
return false;
}
else {
if(func1(data0) < 1){
validate54.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/minLength",keyword:"minLength",params:{limit: 1},message:"must NOT have fewer than 1 characters"}];
return false;
}
}
}
else {
validate54.errors = [{instancePath:instancePath+"/address",schemaPath:"#/$defs/Identity/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
var valid0 = _errs1 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.publicKey !== undefined){
const _errs4 = errors;
if(!(validate21(data.publicKey, {instancePath:instancePath+"/publicKey",parentData:data,parentDataProperty:"publicKey",rootData,dynamicAnchors}))){
vErrors = vErrors === null ? validate21.errors : vErrors.concat(validate21.errors);
errors = vErrors.length;
}
var valid0 = _errs4 === errors;
}
else {
var valid0 = true;
}
if(valid0){
if(data.lifetimeSeconds !== undefined){
let data2 = data.lifetimeSeconds;
const _errs5 = errors;
if(!(((typeof data2 == "number") && (!(data2 % 1) && !isNaN(data2))) && (isFinite(data2)))){
validate54.errors = [{instancePath:instancePath+"/lifetimeSeconds",schemaPath:"#/properties/lifetimeSeconds/type",keyword:"type",params:{type: "integer"},message:"must be integer"}];
return false;
}
if(errors === _errs5){
if((typeof data2 == "number") && (isFinite(data2))){
if(data2 > 9007199254740991 || isNaN(data2)){
validate54.errors = [{instancePath:instancePath+"/lifetimeSeconds",schemaPath:"#/properties/lifetimeSeconds/maximum",keyword:"maximum",params:{comparison: "<=", limit: 9007199254740991},message:"must be <= 9007199254740991"}];
return false;
}
else {
if(data2 < 60 || isNaN(data2)){
validate54.errors = [{instancePath:instancePath+"/lifetimeSeconds",schemaPath:"#/properties/lifetimeSeconds/minimum",keyword:"minimum",params:{comparison: ">=", limit: 60},message:"must be >= 60"}];
return false;
}
}
}
}
var valid0 = _errs5 === errors;
}
else {
var valid0 = true;
}
}
}
}
}
else {
validate54.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate54.errors = vErrors;
return errors === 0;
}
validate54.evaluated = {"props":{"address":true,"publicKey":true,"lifetimeSeconds":true},"dynamicProps":false,"dynamicItems":false};

const SignCertificateResponse = validate56;
const schema104 = {"description":"Sealed in the answer to /v1/certificate/sign.","type":"object","required":["certificate"],"properties":{"certificate":{"type":"string"}}};

function validate56(data, {instancePath="", parentData, parentDataProperty, rootData=data, dynamicAnchors={}}={}){
let vErrors = null;
let errors = 0;
const evaluated0 = validate56.evaluated;
if(evaluated0.dynamicProps){
evaluated0.props = undefined;
}
if(evaluated0.dynamicItems){
evaluated0.items = undefined;
}
if(errors === 0){
if(data && typeof data == "object" && !Array.isArray(data)){
let missing0;
if((data.certificate === undefined) && (missing0 = "certificate")){
validate56.errors = [{instancePath,schemaPath:"#/required",keyword:"required",params:{missingProperty: missing0},message:"must have required property '"+missing0+"'"}];
return false;
}
else {
if(data.certificate !== undefined){
if(typeof data.certificate !== "string"){
validate56.errors = [{instancePath:instancePath+"/certificate",schemaPath:"#/properties/certificate/type",keyword:"type",params:{type: "string"},message:"must be string"}];
return false;
}
}
}
}
else {
validate56.errors = [{instancePath,schemaPath:"#/type",keyword:"type",params:{type: "object"},message:"must be object"}];
return false;
}
}
validate56.errors = vErrors;
return errors === 0;
}
validate56.evaluated = {"props":{"certificate":true},"dynamicProps":false,"dynamicItems":false};

export const validators: Record<keyof Messages, Validator> = { RsaPublicKey, Credentials, Empty, Problem, Discovery, IssuerDocument, MoveDocument, CreateRequest, SrpStartRequest, SrpStartResponse, SrpFinishRequest, SrpFinishResponse, TokenStartRequest, TokenStartResponse, TokenFinishRequest, TokenFinishResponse, StageResetRequest, StageResetResponse, CommitResetRequest, SealedRequest, SealedResponse, KeysResponse, ChangePasswordRequest, MarkedAddress, VerifyAddressRequest, RemoveAddressRequest, AddressEntry, AddressList, SignCertificateRequest, SignCertificateResponse };
